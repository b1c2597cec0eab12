"""What teaches the cell functions: a workbook of live examples, and the reference page."""

from fleetready_addin._tutorial.workbook import write_functions_workbook

__all__ = ["write_functions_workbook"]

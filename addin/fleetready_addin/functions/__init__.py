"""The `FR_` cell functions, which can also be called from Python or imported by stock xlwings.

An argument is a scalar, a list (a row) or a list of rows. The result is one value or a list of
rows. Bad input gives text that starts with Excel's error value and goes on to name the cause.

>>> round(FR_PROTECTION(0.35, 1), 4)
0.9513
>>> FR_SPARES([[0.35], [2]], 0.95)
[[1.0], [5.0]]
"""

from fleetready_addin.functions._protection import FR_PROTECTION, FR_SPARES

__all__ = [
    "FR_PROTECTION",
    "FR_SPARES",
]

"""Reading users' tables and writing workbooks. Nothing in this package is public."""

"""From a study's pages to a workbook: blocks → strips of cells → a file, or an open workbook."""

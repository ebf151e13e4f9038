"""A basin's result tables as one page and one workbook."""

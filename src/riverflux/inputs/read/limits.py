"""Limits on input, well above real use. Past them a file is refused before it costs much."""

FILE_BYTES = 4 * 2**30  # also after unpacking
WORKBOOK_BYTES = 2**30  # unpacked
EXPANSION = 200  # times the packed size, for what unpacks to over SMALL_BYTES
SMALL_BYTES = 16 * 2**20
COLUMNS = 5000
WORKBOOK_ROWS = 2**20  # Excel's own limit
WORKBOOK_CELLS = 30_000_000
PARQUET_CELLS = 500_000_000
LINE_BYTES = 2**20
TITLE_ROWS = 200  # above the header, comment lines aside
FIRST_YEAR, LAST_YEAR = 1800, 2200

CONFIG_BYTES = 2**21
CONFIG_DEPTH = 20
CONFIG_VALUES = 200_000  # with aliases expanded

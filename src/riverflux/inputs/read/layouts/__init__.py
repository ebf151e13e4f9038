"""From a sheet, long or wide, to the raw table that it holds."""

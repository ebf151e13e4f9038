"""What every stage shares: records, years, units, flags and the tables' schemas."""

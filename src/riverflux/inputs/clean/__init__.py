"""From raw tables to clean ones: units, censoring, sums, daily means, validation and doubts."""

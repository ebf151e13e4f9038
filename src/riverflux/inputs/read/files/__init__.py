"""From bytes or a data frame to sheets of cells under a header."""

"""From the user's files to clean tables: `read` parses, then `clean` converts and checks."""

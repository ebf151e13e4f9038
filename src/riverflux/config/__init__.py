"""The config file: reading it, validating it and filling in its defaults."""

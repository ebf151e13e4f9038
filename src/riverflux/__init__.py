"""River loads, their drivers and their errors."""

__version__ = "0.1.0"

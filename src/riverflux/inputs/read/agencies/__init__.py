"""Agencies' formats. Each module turns its sheets into the plain layouts."""

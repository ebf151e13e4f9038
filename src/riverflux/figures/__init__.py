"""Figures. Each function takes tables and returns a `Drawing`; none touches a file."""

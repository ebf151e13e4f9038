"""Figures. They are made from tables as `Drawing`s, and nothing here touches a file."""

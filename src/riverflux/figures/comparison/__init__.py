"""Figures that compare a basin's sites with each other and with other rivers."""

"""Loads of each site, constituent and year, by any registered estimator."""

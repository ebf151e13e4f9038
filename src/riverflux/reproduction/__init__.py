"""A publication's numbers, each set beside the one that the workflow computes."""

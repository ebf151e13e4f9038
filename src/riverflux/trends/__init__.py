"""Changes in flow-normalised load, and how sure they are."""

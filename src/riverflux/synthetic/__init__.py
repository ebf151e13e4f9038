"""Generated rivers, whose true loads are known."""

"""The further files that settings name: published tables, claims and scenarios."""

"""Figures of the river from source to mouth."""

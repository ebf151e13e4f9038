"""The workflow's stages as functions on pandas objects."""

"""The workflow's steps as functions on pandas objects.

Each table may be a DataFrame or a path. Give `sites` and `gauges` for a basin; leave them out for
one site on its own gauge. Any further keyword is `seed` or a key of a basin in the config file.
"""

"""The `recommended` method: a Gaussian process that gives a distribution of the load."""

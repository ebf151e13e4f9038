"""How often to sample: the errors to expect at a site, from the samples that it has."""

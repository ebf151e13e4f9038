"""How wrong a load is, given how the river was sampled."""

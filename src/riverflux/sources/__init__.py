"""Where the load comes from: a mass balance along the river network, as in SPARROW."""

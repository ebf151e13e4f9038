"""A project from the USGS's services. Nothing else in riverflux uses the network."""

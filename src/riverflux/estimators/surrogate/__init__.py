"""The `surrogate` method: the USGS's regression of concentration on a sensor's readings."""

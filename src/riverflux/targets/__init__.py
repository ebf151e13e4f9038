"""Whether a river meets its targets: year by year, and along its flow-duration curve."""

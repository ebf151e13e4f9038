"""Daily flow: choose donors, fill each gauge's gaps, and transfer the flow to the sites."""

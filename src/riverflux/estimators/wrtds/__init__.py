"""Weighted Regressions on Time, Discharge and Season, and its Kalman variant."""

"""What the model expects of a river before it sees the samples."""

# The median of each term's variance, as a share of the samples' variance.
VARIANCES = {
    "flow": 0.3, "flush": 0.02, "event": 0.008, "history": 0.015, "wetness": 0.015,
    "season": 0.15, "wet_event": 0.015, "wet_history": 0.015, "wet_season": 0.04, "base_flow": 0.03,
    "flow_curve": 0.05, "season_curve": 0.02, "flow_by_season": 0.04, "storm_shape": 0.02,
    "interactions": 0.04,
    "trend": 0.04, "slope_trend": 0.005, "water": 0.03, "wet_months": 0.02, "dry_months": 0.03,
    "calm_days": 0.05, "stormy_days": 0.07, "noise": 0.015,
}  # fmt: skip
LEVEL_VARIANCE = 4.0  # of the overall mean
TERM_SD, COMMON_SD = 1.3, 0.7  # of each log variance, and of all together
POWER_LOGIT, POWER_SD = -1.5, 1.5  # the mean and standard deviation of the power's logit

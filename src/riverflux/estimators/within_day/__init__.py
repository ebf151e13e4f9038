"""Flow and sensors within the day: on regular steps, and at the times of the samples."""

"""What a run needs of its process and its disk: a lock, workers, logs and safe results."""

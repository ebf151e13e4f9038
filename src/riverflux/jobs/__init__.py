"""What a run needs of its process and its disk: a lock, logs, and the earlier results kept safe."""

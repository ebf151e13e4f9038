"""What the workflow's scripts and the commands share: files, logs and batches. No science."""

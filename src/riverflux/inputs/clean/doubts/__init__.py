"""What is merely suspect. Doubts are noted and alter nothing."""

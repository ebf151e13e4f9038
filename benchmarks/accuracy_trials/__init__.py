"""The trials that benchmarks/accuracy.py runs."""

"""What `accuracy.py` and `performance.py` are made of."""

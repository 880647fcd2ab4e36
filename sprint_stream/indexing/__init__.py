"""Finds the HSPs and keeps them in shards."""

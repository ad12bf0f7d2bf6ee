"""Finds improvements on demand, without the closure and without its guarantee."""

"""Puzzles whose tokens move through gaps."""

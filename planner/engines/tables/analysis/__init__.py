"""Finds out whether a task is a puzzle: from its schemas, and then by trying each move."""

"""The searches for a first plan on the ground task, and their heuristics."""

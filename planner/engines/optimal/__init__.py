"""A*, its admissible heuristics and its pruning."""

"""States, successors, heuristics and the greedy search built from them."""

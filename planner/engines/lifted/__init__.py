"""States as relations, joins, successors, heuristics and searches, all without grounding."""

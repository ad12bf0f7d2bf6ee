"""Ground states and successors, and the searches and heuristics over them."""

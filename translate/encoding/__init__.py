"""A propositional task to multi-valued variables."""

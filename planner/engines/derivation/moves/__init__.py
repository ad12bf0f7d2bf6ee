"""A ground task's operators as moves: plain, joined, and without free variables."""

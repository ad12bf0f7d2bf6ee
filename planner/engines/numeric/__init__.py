"""The engines for tasks with numeric fluents: compiled searches, and in `loops/` repetition."""

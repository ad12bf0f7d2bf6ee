"""Says what is wrong with a model and why a task has no plan, in the names of its author."""

"""Says why a task has no plan, in the names that its author chose."""

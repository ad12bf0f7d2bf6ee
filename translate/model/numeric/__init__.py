"""The ground form of a task with numeric fluents."""

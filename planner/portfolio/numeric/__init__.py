"""The attempts on a task with numeric fluents."""

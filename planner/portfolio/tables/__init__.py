"""The attempts on a task that has been found to be a puzzle."""

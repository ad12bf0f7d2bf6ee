"""The task, as every stage sees it."""

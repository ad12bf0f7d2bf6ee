"""The attempts on a task that is not grounded. They share nothing that changes."""

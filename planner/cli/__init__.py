"""The command `python -m planner`: its flags, limits, log and files."""

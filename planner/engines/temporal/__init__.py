"""Tasks with time: compress, plan and schedule; rebuild the schedule; or search over events."""

"""The translator's command line, and what the planner's commands share with it."""

"""PDDL text to a checked lifted task."""

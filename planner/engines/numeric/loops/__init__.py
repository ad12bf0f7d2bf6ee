"""Loops: finds macros that can be repeated, and solves for how often."""

"""Checks a macro plan without expanding it. Against PDDL, it uses no code of the engines."""

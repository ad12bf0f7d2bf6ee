"""Estimates that guide the searches."""

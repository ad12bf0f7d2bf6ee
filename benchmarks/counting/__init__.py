"""Numeric tasks whose plans repeat themselves, so that they grow with the numbers."""

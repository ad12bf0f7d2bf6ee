"""Checks a macro plan without expanding it. Shares nothing with the engines."""

"""Flat integer containers that the compiled kernels share."""

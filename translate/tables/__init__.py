"""Flat integer containers that the compiled kernels share."""

from importlib.machinery import PathFinder

_kernel = PathFinder.find_spec("rows", __path__)
if _kernel and str(_kernel.origin).endswith(".py"):
    raise ImportError(
        "MPH's kernels are not compiled in this folder. Run 'make build' here, "
        "or leave the checkout to use an installed copy."
    )

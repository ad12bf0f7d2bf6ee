"""Compiles the kernels: every module that imports cython. The rest is in pyproject.toml."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

KERNELS = [
    Extension(
        ".".join(path.with_suffix("").parts),
        [str(path)],
        language="c++",
        extra_compile_args=["-std=c++20", "-O2", "-g0", "-Wno-sign-compare"],
    )
    for package in ("translate", "planner")
    for path in sorted(Path(package).rglob("*.py"))
    if "\nimport cython\n" in path.read_text(encoding="utf-8")
]
DIRECTIVES = {
    "language_level": 3,
    "infer_types": True,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    "auto_pickle": False,
    "binding": False,
}

setup(
    ext_modules=cythonize(KERNELS, build_dir="build/cython", compiler_directives=DIRECTIVES),
    options={"build_ext": {"parallel": os.cpu_count()}},
)

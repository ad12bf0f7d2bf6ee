"""Compiles the kernels: every module that imports cython. The rest is in pyproject.toml."""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

# For `make sanitize`: indexing past the end of a vector or span aborts, and so does a bad address.
CHECKED = bool(os.environ.get("MPH_SANITIZE"))
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"] if CHECKED else []
FLAGS = ["-O1", "-g1", "-D_GLIBCXX_ASSERTIONS", *SANITIZERS] if CHECKED else ["-O2", "-g0"]
KERNELS = [
    Extension(
        ".".join(path.with_suffix("").parts),
        [str(path)],
        language="c++",
        extra_compile_args=["-std=c++20", *FLAGS, "-Wno-sign-compare"],
        extra_link_args=SANITIZERS,
    )
    for package in ("translate", "planner")
    for path in sorted(Path(package).rglob("*.py"))
    if "\nimport cython\n" in path.read_text(encoding="utf-8")
]
DIRECTIVES = {
    "language_level": 3,
    "infer_types": True,
    "boundscheck": CHECKED,
    "wraparound": False,
    "cdivision": True,
    "auto_pickle": False,
    "binding": False,
}
# Elsewhere a worker would start by running this file again.
WORKERS = os.cpu_count() if sys.platform == "linux" else 0

setup(
    ext_modules=cythonize(
        KERNELS, build_dir="build/cython", compiler_directives=DIRECTIVES, nthreads=WORKERS
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
)

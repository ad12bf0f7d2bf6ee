"""Compiles the kernels: every module that imports cython. The rest is in pyproject.toml."""

import gc
import os
import subprocess
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

# For `make sanitize`: indexing past the end of a vector or span aborts, and so does a bad address.
CHECKED = bool(os.environ.get("MPH_SANITIZE"))
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"] if CHECKED else []
FLAGS = ["-std=c++20", "-Wno-sign-compare", *SANITIZERS]
FLAGS += ["-O1", "-g1", "-D_GLIBCXX_ASSERTIONS"] if CHECKED else ["-O2", "-ftree-vectorize", "-g0"]
# Short cuts for Python calls. They take long to compile, and the kernels' loops make no such calls.
FLAGS += [f"-DCYTHON_{x}=0" for x in ("UNPACK_METHODS", "VECTORCALL_TPNEW", "FAST_THREAD_STATE")]
# Passes of GCC's that spend their time on Cython's glue code.
SKIPPED = """crossjumping devirtualize expensive-optimizations gcse ipa-cp ipa-icf ipa-modref
partial-inlining reorder-blocks-and-partition schedule-insns2 store-merging thread-jumps
tree-tail-merge""".split()
HEADERS = "Python.h algorithm atomic bit cmath ios mutex span stdexcept typeinfo vector".split()
KERNELS = [
    Extension(
        ".".join(path.with_suffix("").parts),
        [str(path)],
        language="c++",
        extra_compile_args=FLAGS,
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


class BuildKernels(build_ext):
    """Parses the headers once for all kernels, which saves a fifth of the time."""

    command_name = "build_ext"  # An editable install looks the options up by this name.

    def build_extensions(self) -> None:
        header = Path(self.build_temp, "kernels.h")
        header.parent.mkdir(parents=True, exist_ok=True)
        lines = ["#define PY_SSIZE_T_CLEAN", *[f"#include <{name}>" for name in HEADERS]]
        header.write_text("\n".join(lines) + "\n")
        folders = [f"-I{folder}" for folder in self.compiler.include_dirs]
        flags = [*FLAGS, *[f"-fno-{name}" for name in SKIPPED]]
        command = [*self.compiler.compiler_so_cxx, *folders, *flags, "-x", "c++-header", header]
        # Another compiler may refuse this, and then does without.
        if subprocess.run(command, capture_output=True, check=False).returncode == 0:
            for kernel in self.extensions:
                kernel.extra_compile_args = [*flags, "-include", str(header)]
        super().build_extensions()


gc.disable()  # Cython makes many objects and little garbage.
setup(
    cmdclass={"build_ext": BuildKernels},
    ext_modules=cythonize(
        KERNELS, build_dir="build/cython", compiler_directives=DIRECTIVES, nthreads=WORKERS
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
)

"""Compile the kernels: every module under src/ whose name starts with one underscore.

BICREST_CHECKED=1 builds them with bounds checks on, for the tests.
"""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

CHECKED = os.environ.get("BICREST_CHECKED") == "1"
SHARED = "bicrest._cyutility"  # Cython's memoryview code, compiled once and not in every kernel
JOBS = min(os.cpu_count() or 1, 8)
FLAGS = [] if sys.platform == "win32" else ["-O1" if CHECKED else "-O3", "-g0", "-fno-math-errno"]
# The sums in _prices vectorise only if they may be reordered. No proof depends on its rounding.
LOOSE = ["/fp:fast"] if sys.platform == "win32" else ["-ffast-math"]

kernels = [
    Extension(
        ".".join(path.relative_to("src").with_suffix("").parts),
        [path.as_posix()],
        extra_compile_args=FLAGS + (LOOSE if path.stem == "_prices" else []),
    )
    for path in sorted(Path("src").rglob("_[a-z]*.py"))
]

if __name__ == "__main__":  # Cython's worker processes may import this file
    setup(
        ext_modules=cythonize(
            [*kernels, Extension(SHARED, ["src/bicrest/_cyutility.c"], extra_compile_args=FLAGS)],
            shared_utility_qualified_name=SHARED,
            build_dir="build/checked-c" if CHECKED else "build/c",
            nthreads=JOBS,
            quiet=True,
            include_path=["src"],
            compiler_directives={
                "language_level": 3,
                "boundscheck": CHECKED,
                "initializedcheck": CHECKED,
                "wraparound": False,
                "cdivision": True,
                "auto_pickle": False,
                "show_performance_hints": not CHECKED,
            },
        ),
        options={"build_ext": {"parallel": JOBS}},
    )

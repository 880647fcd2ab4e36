"""Builds the kernels. Everything else about the package is in pyproject.toml."""

import os
import sys
import tempfile
import warnings
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError, LinkError

KERNELS = Path("sprint_stream/_kernels")
# Cython's support for memoryviews, compiled once instead of in every kernel.
SHARED = "sprint_stream._kernels._shared"
OPENMP_PROBE = "#include <omp.h>\nint probe(void) { return omp_get_max_threads(); }\n"


class BuildKernels(build_ext):
    """Adds the flags that this compiler understands. No flag ties the build to one CPU."""

    def build_extensions(self) -> None:
        msvc = self.compiler.compiler_type == "msvc"
        # Without contraction, floating-point results are the same on every processor.
        tuning = [] if msvc else ["-ffp-contract=off"]
        if not msvc and "-O" not in os.environ.get("CFLAGS", ""):
            tuning += ["-O3", "-g0"]
        compile_flags, link_flags = self.openmp_flags(msvc)
        for extension in self.extensions:
            extension.extra_compile_args += tuning + compile_flags
            extension.extra_link_args += link_flags
        self.parallel = self.parallel or os.cpu_count()
        super().build_extensions()

    def openmp_flags(self, msvc: bool) -> tuple[list[str], list[str]]:
        choices = [(["/openmp"], [])] if msvc else [(["-fopenmp"], ["-fopenmp"])]
        if sys.platform == "darwin":
            choices.append((["-Xpreprocessor", "-fopenmp"], ["-lomp"]))
        for compile_flags, link_flags in choices:
            if self.builds_probe(compile_flags, link_flags):
                return compile_flags, link_flags
        warnings.warn(
            "This compiler has no OpenMP, so sprint-stream will work but use one core. "
            "Install OpenMP (on macOS: brew install libomp) and build again to use them all.",
            stacklevel=1,
        )
        return [], []

    def builds_probe(self, compile_flags: list[str], link_flags: list[str]) -> bool:
        with tempfile.TemporaryDirectory() as folder:
            source = Path(folder, "probe.c")
            source.write_text(OPENMP_PROBE)
            try:
                objects = self.compiler.compile(
                    [str(source)], output_dir=folder, extra_postargs=compile_flags
                )
                # Linked as the kernels are, which is how LDFLAGS comes in.
                library = str(source.with_suffix(self.compiler.shared_lib_extension))
                self.compiler.link_shared_object(objects, library, extra_postargs=link_flags)
            except (CompileError, LinkError):
                return False
        return True


def kernel(source: Path) -> Extension:
    """One module for each .pyx, with the C files of the folder that bears its name."""
    c_files = sorted(source.with_name(f"{source.stem}_c").glob("*.c"))
    return Extension(
        f"sprint_stream._kernels.{source.stem}",
        [path.as_posix() for path in (source, *c_files)],
        include_dirs=[KERNELS.as_posix()],
        depends=[path.as_posix() for path in sorted(KERNELS.rglob("*.h"))],
    )


setup(
    cmdclass={"build_ext": BuildKernels},
    ext_modules=cythonize(
        [Extension(SHARED, []), *(kernel(source) for source in sorted(KERNELS.glob("*.pyx")))],
        build_dir="build",
        shared_utility_qualified_name=SHARED,
        compiler_directives={
            "language_level": 3,
            "boundscheck": False,
            "wraparound": False,
            "cdivision": True,
            "initializedcheck": False,
        },
    ),
)

"""Builds the kernels. Everything else about the package is in pyproject.toml."""

from __future__ import annotations

import os
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

KERNELS = Path("lifecore_ext")
DISPATCH = "lifecore_ext.simd.dispatch"

# Restores bounds checks, and adds AddressSanitizer and UBSan.
SANITIZE = os.environ.get("LIFECORE_SANITIZE") == "1"
# Free-threaded Python has no stable ABI.
ABI3 = os.environ.get("LIFECORE_ABI3") != "0" and not sysconfig.get_config_var("Py_GIL_DISABLED")

DIRECTIVES = {
    "language_level": 3,
    "boundscheck": SANITIZE,
    "initializedcheck": SANITIZE,
    "wraparound": False,
    "cdivision": True,
    "auto_pickle": False,
}

# Never -ffast-math: linking with it flushes the whole process's subnormals to zero.
GNU_FLAGS = ["-O3", "-fno-trapping-math", "-fno-math-errno", "-fvisibility=hidden"]
GNU_FLAGS += ["-g1", "-O1"] if SANITIZE else ["-g0"]
SANITIZER_FLAGS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"] if SANITIZE else []
MSVC_FLAGS = ["/O2", "/fp:precise"]

# One source is compiled once for each instruction set: (GCC and Clang, MSVC).
INSTRUCTION_SETS = {
    "baseline": ([], []),
    "avx2": (["-mavx2", "-mfma"], ["/arch:AVX2"]),
    "avx512": (["-mavx512f", "-mavx512dq", "-mfma", "-mprefer-vector-width=512"], ["/arch:AVX512"]),
}


def targets_x86_64() -> bool:
    """Whether the build is for x86-64, which on macOS need not be the machine it runs on."""
    target = os.environ.get("ARCHFLAGS") or sysconfig.get_platform()
    return ("x86_64" in target or "amd64" in target) and "arm64" not in target


class BuildKernels(build_ext):
    """Chooses flags by compiler, and gives each vector source the flags of its own."""

    def finalize_options(self) -> None:
        super().finalize_options()
        self.parallel = self.parallel or os.cpu_count()

    def build_extensions(self) -> None:
        msvc = self.compiler.compiler_type == "msvc"
        flags = MSVC_FLAGS if msvc else GNU_FLAGS + SANITIZER_FLAGS
        for extension in self.extensions:
            extension.extra_compile_args = list(flags)
            extension.extra_link_args = list(SANITIZER_FLAGS)
            if extension.language == "c++":
                extension.extra_compile_args.append("/std:c++17" if msvc else "-std=c++17")
            if extension.name == DISPATCH:
                self._add_vector_code(extension, flags, msvc)
        super().build_extensions()

    def _add_vector_code(self, extension: Extension, flags: list[str], msvc: bool) -> None:
        x86 = targets_x86_64()
        if x86:
            extension.define_macros.append(("LC_X86_64", "1"))
        for name, (gnu_flags, msvc_flags) in INSTRUCTION_SETS.items():
            if x86 or name == "baseline":
                extension.extra_objects += self.compiler.compile(
                    [str(KERNELS / "simd" / f"{name}.c")],
                    output_dir=self.build_temp,
                    extra_postargs=flags
                    + (msvc_flags if msvc else ["-ffp-contract=fast", *gnu_flags]),
                )


def extension(source: Path) -> Extension:
    headers = [p for pattern in ("*.h", "*.hpp") for p in KERNELS.rglob(pattern)]
    return Extension(
        ".".join(source.with_suffix("").parts),
        [source.as_posix()],
        include_dirs=[str(KERNELS)],
        depends=[p.as_posix() for p in sorted(headers)],
        define_macros=[("Py_LIMITED_API", "0x030B0000")] if ABI3 else [],
        py_limited_api=ABI3,
    )


setup(
    ext_modules=cythonize(
        [extension(source) for source in sorted(KERNELS.rglob("*.pyx"))],
        compiler_directives=DIRECTIVES,
        build_dir="build/checked" if SANITIZE else "build/cython",
    ),
    cmdclass={"build_ext": BuildKernels},
    options={"bdist_wheel": {"py_limited_api": "cp311"}} if ABI3 else {},
)

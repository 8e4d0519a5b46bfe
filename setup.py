"""Builds the kernels. Everything else about the package is in pyproject.toml."""

from __future__ import annotations

import os
import re
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

KERNELS = Path("lifecore_ext")
DISPATCH = "lifecore_ext.simd.dispatch"
# Cython's code for typed arrays, compiled once and not again in each module.
SHARED = "lifecore_ext.memoryviews"

# Restores bounds checks, and adds AddressSanitizer and UBSan.
SANITIZE = os.environ.get("LIFECORE_SANITIZE") == "1"
# Free-threaded Python has no stable ABI.
ABI3 = os.environ.get("LIFECORE_ABI3") != "0" and not sysconfig.get_config_var("Py_GIL_DISABLED")
# Each kind of build keeps its own folder, which lasts, so that only what changed is rebuilt.
BUILD = Path("build", ("checked" if SANITIZE else "plain") + ("-abi3" if ABI3 else ""))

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
# Double-double arithmetic needs each product rounded where it is written.
GNU_FLAGS += ["-ffp-contract=off"]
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

    def run(self) -> None:
        if self.inplace:
            # An editable install would otherwise compile everything afresh, in a temporary folder.
            self.build_lib, self.build_temp = str(BUILD / "lib"), str(BUILD / "temp")
        super().run()

    def build_extensions(self) -> None:
        msvc = self.compiler.compiler_type == "msvc"
        flags = MSVC_FLAGS if msvc else GNU_FLAGS + SANITIZER_FLAGS
        for extension in self.extensions:
            extension.extra_compile_args = list(flags)
            extension.extra_link_args = list(SANITIZER_FLAGS)
            if extension.language == "c++":
                extension.extra_link_args += [] if msvc else ["-pthread"]
                extension.extra_compile_args.append("/std:c++17" if msvc else "-std=c++17")
        super().build_extensions()

    def build_extension(self, extension: Extension) -> None:
        target = Path(self.get_ext_fullpath(extension.name))
        if extension.name == DISPATCH and is_stale(target, extension.sources + extension.depends):
            self._add_vector_code(extension)
        super().build_extension(extension)

    def _add_vector_code(self, extension: Extension) -> None:
        x86, msvc = targets_x86_64(), self.compiler.compiler_type == "msvc"
        if x86:
            extension.define_macros.append(("LC_X86_64", "1"))
        for name, (gnu_flags, msvc_flags) in INSTRUCTION_SETS.items():
            if x86 or name == "baseline":
                extension.extra_objects += self.compiler.compile(
                    [str(KERNELS / "simd" / f"{name}.c")],
                    output_dir=self.build_temp,
                    extra_postargs=extension.extra_compile_args
                    + (msvc_flags if msvc else ["-ffp-contract=fast", *gnu_flags]),
                )


def is_stale(target: Path, sources: list[str]) -> bool:
    return not target.exists() or any(os.path.getmtime(x) > target.stat().st_mtime for x in sources)


def included_by(source: Path) -> set[Path]:
    """The headers and .pxd files of ours that a source needs, at any depth."""
    found: set[Path] = set()
    pending = [source, source.with_suffix(".pxd")]
    while pending:
        path = pending.pop()
        if path in found or not path.is_file():
            continue
        found.add(path)
        text = path.read_text(encoding="utf-8")
        for header in re.findall(r'(?:#include|extern from) "(.+?)"', text):
            pending += [path.parent / header, KERNELS / header]
        for module in re.findall(r"from (lifecore_ext\S*) cimport", text):
            pending.append(Path(*module.split(".")).with_suffix(".pxd"))
    return found


def extension(name: str, source: Path, *also: Path) -> Extension:
    needed = {path for start in (source, *also) for path in included_by(start)}
    return Extension(
        name,
        [source.as_posix()],
        include_dirs=[str(KERNELS)],
        depends=["setup.py", *sorted(path.as_posix() for path in needed)],
        define_macros=[("Py_LIMITED_API", "0x030B0000")] if ABI3 else [],
        py_limited_api=ABI3,
    )


def law_module(header: Path) -> Extension:
    """Each header in laws/ becomes a module. Its struct has the file's name, in CamelCase."""
    name, source = header.stem, BUILD / "laws" / f"{header.stem}.cpp"
    text = (
        f'#include "families/law_module.hpp"\n#include "laws/{header.name}"\n'
        f"LIFECORE_LAW_MODULE({name}, {''.join(map(str.capitalize, name.split('_')))})\n"
    )
    if not source.exists() or source.read_text(encoding="utf-8") != text:
        source.parent.mkdir(parents=True, exist_ok=True)
        source.write_text(text, encoding="utf-8")
    module = extension(f"lifecore_ext.laws.{name}", source)
    module.language = "c++"
    return module


def cython_module(source: Path) -> Extension:
    name = ".".join(source.with_suffix("").parts)
    vector_code = (KERNELS / "simd").glob("*.c") if name == DISPATCH else ()
    return extension(name, source, *vector_code)


if __name__ == "__main__":
    shared = extension(SHARED, KERNELS / "memoryviews.c")  # Cython writes it, under BUILD
    cython_modules = cythonize(
        [shared, *map(cython_module, sorted(KERNELS.rglob("*.pyx")))],
        compiler_directives=DIRECTIVES,
        build_dir=str(BUILD / "cython"),
        shared_utility_qualified_name=SHARED,
        nthreads=os.cpu_count() or 1,
    )
    setup(
        ext_modules=[*cython_modules, *map(law_module, sorted((KERNELS / "laws").glob("*.hpp")))],
        cmdclass={"build_ext": BuildKernels},
        options={"bdist_wheel": {"py_limited_api": "cp311"}} if ABI3 else {},
    )

"""Makes .venv in the checkout and builds lifecore into it, unless that is up to date."""

from __future__ import annotations

import hashlib
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
HOME = ROOT / ".venv"
PYTHON = HOME / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
KERNEL_SOURCES = {".pyx", ".pxd", ".c", ".h", ".hpp"}


def _fingerprint() -> str:
    kernels = (p for p in (ROOT / "lifecore_ext").rglob("*") if p.suffix in KERNEL_SOURCES)
    sources = [ROOT / "pyproject.toml", ROOT / "setup.py", *sorted(kernels)]
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()


def call(*command: str | Path, folder: str | Path = ROOT) -> None:
    """Run a program, and stop here if it fails."""
    try:
        status = subprocess.call(command, cwd=folder)
    except FileNotFoundError:
        sys.exit(f"{command[0]} is not installed.")
    if status:
        sys.exit(status)


def run(*arguments: str | Path) -> None:
    """Run the environment's Python in the checkout."""
    call(PYTHON, *arguments)


def copy_checkout(folder: str) -> None:
    built = shutil.ignore_patterns(".*", "build", "dist", "*.so", "*.egg-info", "__pycache__")
    shutil.copytree(ROOT, folder, ignore=built, dirs_exist_ok=True)


def prepare(*extras: str) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("lifecore needs Python 3.11 or later.")
    stamp = HOME / "lifecore.stamp"
    wanted = {_fingerprint(), *extras}
    built = any((ROOT / "lifecore_ext").glob("weibull.*[od]"))
    present = set(stamp.read_text().split()) if built and stamp.exists() else set()
    if wanted <= present:
        return
    print("Building lifecore in .venv, which takes a minute or two.", file=sys.stderr, flush=True)
    if not PYTHON.exists():
        venv.create(HOME, with_pip=True)
    run(
        "-m",
        "pip",
        "install",
        "--quiet",
        "--disable-pip-version-check",
        "-e",
        f".[{','.join(extras)}]" if extras else ".",
    )
    run("-m", "compileall", "-q", "lifecore")
    stamp.write_text(" ".join(wanted | present if _fingerprint() in present else wanted))

"""Makes .venv in the checkout and builds lifecore into it, unless that is up to date."""

from __future__ import annotations

import hashlib
import os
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


def run(*arguments: str | Path) -> None:
    """Run the environment's Python in the checkout, and stop here if it fails."""
    if status := subprocess.call([PYTHON, *arguments], cwd=ROOT):
        sys.exit(status)


def prepare(*extras: str) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("lifecore needs Python 3.11 or later.")
    stamp = HOME / "lifecore.stamp"
    wanted = {_fingerprint(), *extras}
    built = any((ROOT / "lifecore_ext").glob("weibull.*[od]"))
    if built and stamp.exists() and wanted <= set(stamp.read_text().split()):
        return
    print("Building lifecore in .venv, which takes a minute or two.", file=sys.stderr, flush=True)
    if not PYTHON.exists():
        venv.create(HOME, with_pip=True)
    run("-m", "pip", "install", "--quiet", "-e", f".[{','.join(extras)}]" if extras else ".")
    run("-m", "compileall", "-q", "lifecore")
    stamp.write_text(" ".join(wanted))

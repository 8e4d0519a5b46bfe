"""Writes a file whole, or not at all."""

from __future__ import annotations

import contextlib
import os
import secrets
import shutil
from pathlib import Path

from lifecore.arguments import shown
from lifecore.errors import DataError


def save(path: str | os.PathLike[str], content: bytes) -> None:
    if not isinstance(path, (str, os.PathLike)):
        raise DataError(f"path must be the name of a file, not {shown(path)}.")
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            Path(path).write_bytes(content)  # A pipe or a device must not be replaced.
        else:
            _replace(Path(os.path.realpath(path)), content)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise DataError(f"{path} cannot be written: {reason}. Choose another place.") from None


def _replace(target: Path, content: bytes) -> None:
    draft = target.with_name(f".lifecore-{secrets.token_hex(6)}.tmp")
    try:
        with open(draft, "xb") as file:
            with contextlib.suppress(OSError):
                shutil.copymode(target, draft)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    finally:
        draft.unlink(missing_ok=True)

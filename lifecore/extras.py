"""Loads optional dependencies, and says how to install one that is missing."""

from __future__ import annotations

import importlib
from types import ModuleType

from lifecore.errors import LifecoreError


class MissingExtraError(LifecoreError, ImportError):
    """An optional dependency is not installed."""


def require(module: str, extra: str, purpose: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0].replace("_", "-")
        raise MissingExtraError(
            f"{purpose} needs {package}, which is not installed. "
            f'Run `pip install {package}`, or `pip install ".[{extra}]"` in a clone of lifecore.'
        ) from error

"""Names a remedy as its reader would type it: an argument in Python, an option in a shell.

Call these when a message is made, never at import, since only then is the reader known.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_ON_COMMAND_LINE = ContextVar("on_command_line", default=False)


@contextmanager
def on_command_line() -> Iterator[None]:
    token = _ON_COMMAND_LINE.set(True)
    try:
        yield
    finally:
        _ON_COMMAND_LINE.reset(token)


def either(python: str, command: str) -> str:
    """For a remedy that takes different forms in Python and on the command line."""
    return command if _ON_COMMAND_LINE.get() else python


def option(name: str, value: str | int | None = None) -> str:
    """Such as `as_of=` or `--as-of`; with a value, `time="Run h"` or `--time "Run h"`."""
    flag = "--" + name.replace("_", "-")
    if value is None:
        return either(f"{name}=", flag)
    # A value may come from a user's file, so repr keeps control characters from the terminal.
    quoted = repr(value)
    if isinstance(value, str) and not re.search(r"""["'$`!]""", value):
        quoted = f'"{quoted[1:-1]}"'
    bare = re.fullmatch(r"\w[\w.-]*", str(value))
    return either(f"{name}={quoted}", f"{flag} {value if bare else quoted}")


def interval_method(name: str) -> str:
    return either(f'method="{name}"', f"--interval {name}")


def hold_parameter() -> str:
    return either("fixed=", "`lifecore fit --fixed NAME=X`")


def assume_shape() -> str:
    return either("lc.weibayes", "`lifecore fit --fixed shape=X`")

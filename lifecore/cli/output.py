"""What a command has to say, as text or as strict JSON."""

from __future__ import annotations

import json
import math
from typing import Any, NamedTuple

from lifecore.results import Summary, plain


class Output(NamedTuple):
    blocks: list[Summary]
    content: dict[str, Any]

    def text(self) -> str:
        return "\n\n".join(block.text() for block in self.blocks)

    def json(self) -> str:
        return json.dumps(_strict(plain(self.content)), allow_nan=False)


def _strict(value: Any) -> Any:
    """JSON has no NaN or infinity: both become null."""
    if isinstance(value, dict):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_strict(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value

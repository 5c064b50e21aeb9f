"""JSON for the channel. The module `json` imports `re`, which would take a third of the worker's start."""
from __future__ import annotations

import _json

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_native: Any = _json


class _Options:
    strict = True
    object_hook = object_pairs_hook = None
    parse_float = parse_constant = float
    parse_int = int


def _refuse(value: object) -> None:
    raise TypeError(f"a {type(value).__name__} cannot be sent to reeve")


_scan = _native.make_scanner(_Options)


def loads(line: bytes) -> Any:
    return _scan(line.decode(), 0)[0]


def dumps(value: object) -> str:
    encode = _native.make_encoder({}, _refuse, _native.encode_basestring_ascii, None, ":", ",", False, False, True)
    return "".join(encode(value, 0))

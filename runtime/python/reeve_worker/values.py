"""Python values as the JSON of src/domain/python/value.ts."""
from __future__ import annotations

from types import FunctionType, ModuleType

from rez._values import ModifyList, decode
from rez.version import Requirement, Version, VersionRange

__all__ = ["DelayLoad", "ModifyList", "decode", "encode", "is_data"]

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class DelayLoad:
    """In a settings file: a value that is kept in a YAML or JSON file."""

    def __init__(self, filepath: str) -> None:
        self.filepath = filepath


def is_data(name: str, value: object) -> bool:
    return not name.startswith("__") and not isinstance(value, (ModuleType, FunctionType, type))


def _is_plain_key(key: object) -> bool:
    return isinstance(key, str) and not key.isdigit() and key not in ("$type", "__proto__")


def encode(value: Any) -> Any:
    if value is None or isinstance(value, (str, int)) or (isinstance(value, float) and value - value == 0):
        return value
    if isinstance(value, (Requirement, Version, VersionRange)):
        return str(value)
    if isinstance(value, list):
        return [encode(item) for item in value]
    if isinstance(value, tuple):
        return {"$type": "tuple", "items": encode(list(value))}
    if isinstance(value, dict):
        if all(map(_is_plain_key, value)):
            return {key: encode(item) for key, item in value.items()}
        return {"$type": "pairs", "items": [[encode(key), encode(item)] for key, item in value.items()]}
    if isinstance(value, FunctionType):
        return {"$type": "code", "late": hasattr(value, "late"), "line": value.__code__.co_firstlineno, "body": None}
    if isinstance(value, ModifyList):
        return {"$type": "ModifyList", "prepend": encode(value.prepend), "append": encode(value.append)}
    if isinstance(value, DelayLoad):
        return {"$type": "DelayLoad", "file": str(value.filepath)}
    return {"$type": "object", "shown": f"a {type(value).__name__}"}

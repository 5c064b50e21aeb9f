"""The values and decorators that definitions use, and how values come from reeve (src/domain/python/value.ts)."""
from __future__ import annotations

from rez.config import Section

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import FunctionType
    from typing import Any, Callable


def _marking(**marks: object) -> Callable[[FunctionType], FunctionType]:
    def mark(function: FunctionType) -> FunctionType:
        vars(function).update(marks)
        return function

    return mark


DECORATORS: dict[str, Any] = {
    "early": lambda: _marking(early=True),
    "late": lambda: _marking(late=True),
    "include": lambda first, *others: _marking(includes=(first, *others)),
}


class ModifyList:
    """In a settings file: extends the list of the layers below."""

    def __init__(self, append: list[Any] | None = None, prepend: list[Any] | None = None) -> None:
        for items in (append, prepend):
            if not isinstance(items, (list, type(None))):
                raise TypeError(f"ModifyList takes lists, not {items!r}")
        self.append = append or []
        self.prepend = prepend or []


class Opaque:
    """Stands for a value of a definition that is not data, such as a class."""

    def __init__(self, shown: str) -> None:
        self._shown = shown

    def __repr__(self) -> str:
        return f"<{self._shown}, which only the package's own code can use>"


def overlaid(below: Any, above: Any) -> Any:
    if isinstance(above, ModifyList):
        return [*above.prepend, *(below or []), *above.append]
    if not isinstance(above, dict):
        return above
    below = below if isinstance(below, dict) else {}
    return Section({**below, **{key: overlaid(below.get(key), value) for key, value in above.items()}})


def _source_code(value: dict[str, Any]) -> Any:
    from rez.utils.sourcecode import SourceCode

    code = SourceCode(value["body"])
    code.late_binding = value["late"]
    code.includes = set(value.get("includes", ())) or None
    return code


_SPECIAL: dict[str, Callable[[Any], Any]] = {
    "float": lambda value: float(value["value"]),
    "tuple": lambda value: tuple(decode(value["items"])),
    "pairs": lambda value: {decode(key): decode(item) for key, item in value["items"]},
    "ModifyList": lambda value: ModifyList(decode(value["append"]), decode(value["prepend"])),
    "code": _source_code,
}


def decode(value: Any) -> Any:
    if isinstance(value, list):
        return [decode(item) for item in value]
    if not isinstance(value, dict):
        return value
    if "$type" not in value:
        return {key: decode(item) for key, item in value.items()}
    special = _SPECIAL.get(value["$type"])
    return special(value) if special else Opaque(value.get("shown", value["$type"]))

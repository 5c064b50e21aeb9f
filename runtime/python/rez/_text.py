"""Literal and expandable text, and the expansion of {braces}, which needs the commands' own objects."""
from __future__ import annotations

from _string import formatter_parser  # type: ignore[import]

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class EscapedString:
    """Text in parts, each of which is literal or not."""

    def __init__(self, parts: list[tuple[bool, str]]) -> None:
        self.strings = parts

    def _extended(self, is_literal: bool, value: object) -> EscapedString:
        self.strings += value.strings if isinstance(value, EscapedString) else [(is_literal, str(value))]
        return self

    def literal(self, value: object) -> EscapedString:
        return self._extended(True, value)

    def expandable(self, value: object) -> EscapedString:
        return self._extended(False, value)

    l = literal  # noqa: E741 (rez's short name)
    e = expandable

    def __add__(self, other: object) -> EscapedString:
        return EscapedString(list(self.strings)).expandable(other)

    def __radd__(self, other: object) -> EscapedString:
        return expandable(other) + self

    def __eq__(self, other: object) -> bool:
        return self.strings == other.strings if isinstance(other, EscapedString) else str(self) == other

    def __str__(self) -> str:
        return "".join(text for _, text in self.strings)


def literal(value: object) -> EscapedString:
    return EscapedString([]).literal(value)


def expandable(value: object) -> EscapedString:
    return EscapedString([]).expandable(value)


class Braces:
    def __init__(self, namespace: dict[str, Any]) -> None:
        self._namespace = namespace

    def expand(self, text: str) -> str:
        """Text with a field that names nothing, or an unmatched brace, is left whole."""
        if "{" not in text and "}" not in text and "$" not in text:
            return text
        try:
            pieces = list(formatter_parser(text)) if "$" not in text else None
            if pieces is not None and all(_is_plain(*field) for _, *field in pieces):
                return "".join(plain + self._field(name) for plain, name, _, _ in pieces)
            # Its imports take a third of the worker's start, and most text needs none of it.
            from rez._fields import expand_fields

            return expand_fields(text, self._namespace, self.expand)
        except (KeyError, ValueError):
            return text

    def _field(self, name: str | None) -> str:
        if name is None:
            return ""
        first, *attributes = name.split(".")
        value = self._namespace[first]
        for attribute in attributes:
            value = getattr(value, attribute)
        return format(self.expand(value) if isinstance(value, str) else value)

    def parts(self, value: object) -> list[tuple[bool, str]]:
        return [(kept, text if kept else self.expand(text)) for kept, text in expandable(value).strings]


def _is_plain(name: str | None, format_spec: str | None, conversion: str | None) -> bool:
    return name is None or not (format_spec or conversion) and all(part.isidentifier() for part in name.split("."))

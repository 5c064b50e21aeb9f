"""Literal and expandable text, and the expansion of {braces}, which needs the commands' own objects."""
from __future__ import annotations

import re
import string

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

VARIABLE_REFERENCE = re.compile(r"\$\{([^{}]+)\}|\$([A-Za-z_][A-Za-z0-9_]*)")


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


class Braces(string.Formatter):
    def __init__(self, namespace: dict[str, Any]) -> None:
        self._namespace = namespace

    def expand(self, text: str) -> str:
        """Text with a field that names nothing, or an unmatched brace, is left whole."""
        if "{" not in text and "}" not in text and "$" not in text:
            return text
        protected = VARIABLE_REFERENCE.sub(lambda match: "${{%s}}" % (match[1] or match[2]), text)
        try:
            return self.vformat(protected, (), self._namespace)
        except (KeyError, ValueError):
            return text

    def parts(self, value: object) -> list[tuple[bool, str]]:
        return [(kept, text if kept else self.expand(text)) for kept, text in expandable(value).strings]

    def get_value(self, key: Any, args: Any, kwargs: Any) -> Any:
        return self._namespace[key]

    def format_field(self, value: Any, format_spec: str) -> Any:
        return format(self.expand(value) if isinstance(value, str) else value, format_spec)

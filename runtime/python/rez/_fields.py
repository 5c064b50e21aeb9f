"""The expansion of {braces} in full: indexes, conversions and format specifications, beside shell variables."""
from __future__ import annotations

import re
import string

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable

VARIABLE_REFERENCE = re.compile(r"\$\{([^{}]+)\}|\$([A-Za-z_][A-Za-z0-9_]*)")


class _Formatter(string.Formatter):
    def __init__(self, expand: Callable[[str], str]) -> None:
        self._expand = expand

    def get_value(self, key: Any, args: Any, kwargs: Any) -> Any:
        return kwargs[key]

    def format_field(self, value: Any, format_spec: str) -> Any:
        return format(self._expand(value) if isinstance(value, str) else value, format_spec)


def expand_fields(text: str, namespace: dict[str, Any], expand: Callable[[str], str]) -> str:
    """`expand` is applied to each value that is text."""
    protected = VARIABLE_REFERENCE.sub(lambda match: "${{%s}}" % (match[1] or match[2]), text)
    return _Formatter(expand).vformat(protected, (), namespace)

"""A function of a definition, as packages show it and a preprocess function may replace it."""
from __future__ import annotations

import re
import textwrap
from types import FunctionType

from rez._values import DECORATORS

early = DECORATORS["early"]
late = DECORATORS["late"]
include = DECORATORS["include"]


def _written(function: FunctionType) -> str:
    import inspect

    text = inspect.getsource(function)
    indent = text[:len(text) - len(text.lstrip())]
    return re.sub(f"(?m)^{indent}", "", text).rstrip()


def _body(function: FunctionType) -> str:
    import ast

    text = _written(function)
    first = ast.parse(text).body[0].body[0]  # type: ignore[attr-defined]
    lines = text.split("\n")
    heading = next(i for i, line in enumerate(lines) if line.startswith("def"))
    if first.lineno == heading + 1:
        return "\n".join([lines[heading][first.col_offset:], *lines[heading + 1:]])
    return textwrap.dedent("\n".join(lines[heading + 1:]))


class SourceCode:
    def __init__(
        self, source: str | None = None, func: FunctionType | None = None, filepath: str | None = None,
        eval_as_function: bool = True,
    ) -> None:
        self.source = self._first_source = _body(func) if func else (source or "").rstrip()
        self.func = func
        self.filepath = filepath
        self.eval_as_function = eval_as_function
        self.late_binding = hasattr(func, "late")
        self.includes = set(getattr(func, "includes", ())) or None

    def copy(self) -> SourceCode:
        other = SourceCode()
        vars(other).update(vars(self))
        return other

    def to_text(self, funcname: str) -> str:
        if self.func and self.source == self._first_source:
            return re.sub(r"(?m)^def\s+\w+", f"def {funcname}", _written(self.func), count=1)
        lines = ["@late()"] if self.late_binding else []
        if self.includes:
            lines.append(f"@include({', '.join(map(repr, sorted(self.includes)))})")
        body = textwrap.dedent(self.source).rstrip() or "pass"
        return "\n".join([*lines, f"def {funcname}():", textwrap.indent(body, "    ")])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SourceCode) and self.source == other.source

    def __hash__(self) -> int:
        return hash(self.source)

    def __repr__(self) -> str:
        return f"SourceCode({self.source!r})"

    def __str__(self) -> str:
        return self.source

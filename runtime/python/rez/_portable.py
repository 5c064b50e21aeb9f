"""A package's data as it is sent to reeve: values as in src/domain/python/value.ts, and functions as their source."""
from __future__ import annotations

import ast
import inspect
import re
from typing import Any, Mapping

from rez.exceptions import PackageMetadataError

_PHASE = re.compile(r"(pre_|post_|pre_build_|pre_test_)?commands$")


def encode(value: Any) -> Any:
    if value is None or isinstance(value, (str, int, float)):
        return value
    if isinstance(value, tuple):
        return {"$type": "tuple", "items": encode(list(value))}
    if isinstance(value, (list, set, frozenset)):
        return [encode(item) for item in value]
    if isinstance(value, Mapping):
        if all(isinstance(key, str) and not key.isdigit() and key not in ("$type", "__proto__") for key in value):
            return {key: encode(item) for key, item in value.items()}
        return {"$type": "pairs", "items": [[encode(key), encode(item)] for key, item in value.items()]}
    if hasattr(value, "__fspath__") or type(value).__module__.startswith("rez."):
        return str(value)
    raise PackageMetadataError(f"a definition cannot hold {value!r}\nhint: give strings, numbers, lists and dicts")


def _function_text(name: str, function: Any) -> str:
    try:
        # Under an `if`, an indented function parses with no change to its strings.
        source = inspect.getsource(function)
        is_indented = source[0].isspace()
        module: Any = ast.parse("if 1:\n" * is_indented + source)
        node = module.body[0].body[0] if is_indented else module.body[0]
    except (OSError, TypeError, SyntaxError):
        node = None
    if not isinstance(node, ast.FunctionDef):
        raise PackageMetadataError(
            f"{name}: the source of its function cannot be found\nhint: write it with def in a file, or give a string"
        )
    margin = re.compile(r"^[ \t]{0,%d}" % node.col_offset, re.MULTILINE)
    heading, _, rest = re.split(r"^(def\s+\w+)", margin.sub("", source), maxsplit=1, flags=re.MULTILINE)
    includes = "".join(re.findall(r"^@include\(.*\)\n", heading, re.MULTILINE))
    late = "" if _PHASE.match(name) else "@late()\n"
    return f"{late}{includes}def {name}{rest}".rstrip()


def portable(attributes: Mapping[str, Any]) -> dict[str, Any]:
    data = {}
    code = {}
    for name, value in attributes.items():
        if inspect.isfunction(value):
            code[name] = _function_text(name, value)
        elif hasattr(value, "to_text"):
            code[name] = value.to_text(name)
        elif value is not None:
            data[name] = encode(value)
    return {"data": data, "code": code}

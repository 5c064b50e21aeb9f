"""What a home needs of Python: the code in manifests, and VEE's database."""
from __future__ import annotations

import fnmatch
import os
import re
import socket
import sys
from typing import Any, Callable

from .values import decode

# A statement leaves a new scope and the old one whole, so what an included file sets does not come back.
_scopes: list[dict[str, Any]] = []


def _names(request: dict[str, Any]) -> dict[str, Any]:
    if "scope" in request:
        return dict(_scopes[request["scope"]])
    return {"os": os, "sys": sys, "re": re, "fnmatch": fnmatch, "socket": socket, **decode(request["names"])}


def _condition(request: dict[str, Any]) -> bool:
    return bool(eval(request["source"]["text"], _names(request)))


def _statement(request: dict[str, Any]) -> int:
    names = _names(request)
    exec(request["source"]["text"], names)
    _scopes.append(names)
    return len(_scopes) - 1


def _vee_index(request: dict[str, Any]) -> Any:
    import pathlib
    import sqlite3

    database = sqlite3.connect(pathlib.Path(request["source"]["file"]).as_uri() + "?mode=ro", uri=True)
    rows = database.execute("SELECT name, path, remote, branch, is_default FROM repositories")
    repos = [
        {"name": name, "remote": remote, "branch": branch, "isDefault": bool(flag), **({"path": path} if path else {})}
        for name, path, remote, branch, flag in rows
    ]
    return {"repos": repos, "config": dict(database.execute("SELECT name, value FROM config"))}


HANDLERS: dict[str, Callable[[Any], Any]] = {"condition": _condition, "statement": _statement, "vee_index": _vee_index}

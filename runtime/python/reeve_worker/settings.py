"""Runs Python settings files, and tells what they and definitions have done to os.environ."""
from __future__ import annotations

import os
from types import FunctionType

from .sources import compile_file, compile_module
from .values import DelayLoad, ModifyList, encode, is_data

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import CodeType
    from typing import Any

PREPROCESS = "package_preprocess_function"

_FIRST_ENVIRON = dict(os.environ)
_names_by_file: dict[str, dict[str, Any]] = {}


def environ_changes() -> dict[str, str | None]:
    now = dict(os.environ)
    return {name: now.get(name) for name in {*now, *_FIRST_ENVIRON} if now.get(name) != _FIRST_ENVIRON.get(name)}


def _run(file: str, code: CodeType, rez_version: str) -> dict[str, Any]:
    names = _names_by_file[file] = {
        "__file__": file,
        "__name__": os.path.splitext(os.path.basename(file))[0],
        "rez_version": rez_version,
        "ModifyList": ModifyList,
        "DelayLoad": DelayLoad,
    }
    exec(code, names)
    return names


def read_settings(request: dict[str, Any]) -> Any:
    names = _run(request["source"]["file"], compile_module(request["source"]), request["rez_version"])
    attributes = {
        name: encode(value) for name, value in names.items()
        if is_data(name, value) or (name == PREPROCESS and isinstance(value, FunctionType))
    }
    return {"attributes": attributes, "environ": environ_changes()}


def run_once(source: dict[str, Any]) -> None:
    from rez.system import system

    if source["file"] not in _names_by_file:
        _run(source["file"], compile_module(source), system.rez_version)


def preprocess_function_in(file: str) -> Any:
    """A file that reeve read by itself has not run yet."""
    from rez.system import system

    return (_names_by_file.get(file) or _run(file, compile_file(file), system.rez_version))[PREPROCESS]

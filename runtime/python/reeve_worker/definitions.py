"""Runs a package definition and collects its attributes.

The @early functions give way to their results, and then what only serves the file itself is left out, as
`_is_attribute` says. src/domain/python/module.ts reads plain files without Python, and must agree.
"""
from __future__ import annotations

import os
import sys
from types import FunctionType, ModuleType

from rez._values import DECORATORS
from rez.exceptions import InvalidPackageError

from .scopes import Scopes
from .sources import compile_module
from .values import ModifyList, decode

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# The functions that are attributes without a decorator.
HOOK_FUNCTIONS = {"pre_commands", "commands", "post_commands", "pre_build_commands", "pre_test_commands", "preprocess"}

_loaded: dict[str, tuple[dict[str, Any], dict[str, Any]]] = {}


def is_marked(value: object, *marks: str) -> bool:
    return isinstance(value, FunctionType) and any(mark in vars(value) for mark in marks)


def _is_attribute(name: object, value: object) -> bool:
    """Modules, helpers and private names are not."""
    if isinstance(value, ModuleType) or str(name).startswith("__"):
        return False
    if isinstance(value, FunctionType):
        return is_marked(value, "late") or name in HOOK_FUNCTIONS
    return True


def _attributes_in(names: dict[Any, Any]) -> dict[Any, Any]:
    kept = {name: value for name, value in names.items() if _is_attribute(name, value)}
    return {name: _attributes_in(value) if type(value) is dict else value for name, value in kept.items()}


class EarlyThis:
    """`this` in an @early function: the top-level names that have their values by now."""

    def __init__(self, names: dict[str, Any]) -> None:
        self.__names = names

    def __getattr__(self, name: str) -> Any:
        if is_marked(self.__names.get(name), "early", "late"):
            raise ValueError(f"an @early function cannot use {name}, which is @late, or @early and further down")
        try:
            return self.__names[name]
        except KeyError:
            raise AttributeError(f"the package has no attribute {name!r}") from None


class Loading:
    """While a definition loads, it can import from the site's folders. Its moves to other folders end with it."""

    def __init__(self, import_paths: list[str], folder: str | None = None) -> None:
        self._import_paths = import_paths
        self._folder = folder

    def __enter__(self) -> None:
        self._path = list(sys.path)
        try:
            self._start: str | None = os.getcwd()
        except FileNotFoundError:
            self._start = None
        if self._folder:
            os.chdir(self._folder)
        sys.path.extend(self._import_paths)

    def __exit__(self, *exception: object) -> None:
        sys.path[:] = self._path
        try:
            os.chdir(self._start or ".")
        except OSError:
            pass  # A caller may be in a folder that it could not enter again.


def call_with_globals(function: FunctionType, names: dict[str, Any], *args: object) -> Any:
    names.setdefault("__builtins__", __builtins__)
    rebound = FunctionType(function.__code__, names, function.__name__, function.__defaults__, function.__closure__)
    rebound.__kwdefaults__ = function.__kwdefaults__
    return rebound(*args)


def _execute(source: dict[str, Any]) -> dict[str, Any]:
    """Gives the file's own top-level names, and its scopes."""
    scopes = Scopes()
    given = {**DECORATORS, "scope": scopes, "ModifyList": ModifyList, "InvalidPackageError": InvalidPackageError}
    names = dict(given)
    exec(compile_module(source), names)
    own = {name: value for name, value in names.items() if name not in given or given[name] is not value}
    del own["__builtins__"]
    return {**own, **scopes.collected()}


def settled(names: dict[str, Any], objects: dict[str, Any]) -> dict[str, Any]:
    """Calls the @early functions from the top down, each result in place for those below, and gives the attributes."""
    outside_a_build = {"building": False, "testing": False, "build_variant_index": 0, "build_variant_requires": []}
    visible: dict[str, Any] = {**outside_a_build, "this": EarlyThis(names), **objects}

    def settle(value: Any) -> Any:
        if is_marked(value, "early"):
            # An older form takes the top-level names as its argument.
            args = [names] if value.__code__.co_argcount else []
            return settle(call_with_globals(value, {**value.__globals__, **visible}, *args))
        if isinstance(value, (dict, list)):
            for key in list(value) if isinstance(value, dict) else range(len(value)):
                value[key] = settle(value[key])
        return value

    return _attributes_in(settle(names))


def run_definition(source: dict[str, Any], objects: dict[str, Any]) -> dict[str, Any]:
    """`objects` are what a build tells the @early functions. Attributes keep the file's order."""
    if "data" in source:
        return dict(decode(source["data"]))
    return settled(_execute(source), objects)


def load_definition(source: dict[str, Any]) -> dict[str, Any]:
    """Each file runs once, so that commands see the values that the resolve saw."""
    known = _loaded.get(source["file"])
    if not known or known[0] != source:
        known = _loaded[source["file"]] = (source, run_definition(source, {}))
    return known[1]

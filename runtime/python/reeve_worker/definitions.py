"""Runs a package definition and collects its attributes.

What a top-level name becomes depends only on that name and its value, as `_is_attribute` says. The @early functions
then give way to their results. src/domain/python/module.ts reads plain files without Python, and must agree.
"""
from __future__ import annotations

from types import FunctionType

from rez.exceptions import InvalidPackageError

from .sources import compile_module
from .values import ModifyList, decode, is_data

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable

# The functions that are attributes without a decorator.
HOOK_FUNCTIONS = {"pre_commands", "commands", "post_commands", "pre_build_commands", "pre_test_commands", "preprocess"}

_loaded: dict[str, tuple[dict[str, Any], dict[str, Any]]] = {}


def _marking(**marks: object) -> Callable[[FunctionType], FunctionType]:
    def mark(function: FunctionType) -> FunctionType:
        vars(function).update(marks)
        return function

    return mark


class Scope(dict):  # type: ignore[type-arg]
    """`with scope("config") as c:` builds nested dicts by assignment to attributes."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        return self.setdefault(name, Scope())

    def __setattr__(self, name: str, value: object) -> None:
        self[name] = value

    def __enter__(self) -> Scope:
        return self

    def __exit__(self, *exception: object) -> None:
        return None


def _is_marked(value: object, *marks: str) -> bool:
    return isinstance(value, FunctionType) and any(mark in vars(value) for mark in marks)


def _is_attribute(name: str, value: object) -> bool:
    """Imports, helpers, private names and the `c` of `with scope(...) as c` only serve the file itself."""
    is_hook = name in HOOK_FUNCTIONS and isinstance(value, FunctionType)
    is_plain = is_data(name, value) and not isinstance(value, Scope)
    return is_plain or is_hook or _is_marked(value, "early", "late")


class EarlyThis:
    """`this` in an @early function: the top-level names that have their values by now."""

    def __init__(self, names: dict[str, Any]) -> None:
        self.__names = names

    def __getattr__(self, name: str) -> Any:
        if _is_marked(self.__names.get(name), "early", "late"):
            raise ValueError(f"an @early function cannot use {name}, which is @late, or @early and further down")
        try:
            return self.__names[name]
        except KeyError:
            raise AttributeError(f"the package has no attribute {name!r}") from None


def call_with_globals(function: FunctionType, names: dict[str, Any], *args: object) -> Any:
    names.setdefault("__builtins__", __builtins__)
    rebound = FunctionType(function.__code__, names, function.__name__, function.__defaults__, function.__closure__)
    return rebound(*args)


def _execute(source: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Scope]]:
    """Gives the file's top-level names, and its scopes."""
    scopes: dict[str, Scope] = {}
    names: dict[str, Any] = {
        "scope": lambda name: scopes.setdefault(name, Scope()),
        "early": lambda: _marking(early=True),
        "late": lambda: _marking(late=True),
        "include": lambda first, *others: _marking(includes=(first, *others)),
        "ModifyList": ModifyList,
        "InvalidPackageError": InvalidPackageError,
    }
    exec(compile_module(source), names)
    return names, scopes


def _early_results(names: dict[str, Any], objects: dict[str, Any]) -> dict[str, Any]:
    """Calls the @early functions from the top down. Each result goes into `names`, for those below to read."""
    pending = {name: value for name, value in names.items() if _is_marked(value, "early")}
    outside_a_build = {"building": False, "testing": False, "build_variant_index": 0, "build_variant_requires": []}
    visible: dict[str, Any] = {**names, **outside_a_build, "this": EarlyThis(names), **objects}
    results = {}
    for name, function in pending.items():
        # An older form takes the top-level names as its argument.
        args = [names] if function.__code__.co_argcount else []
        results[name] = names[name] = call_with_globals(function, visible, *args)
    return results


def run_definition(source: dict[str, Any], objects: dict[str, Any]) -> dict[str, Any]:
    """`objects` are what a build tells the @early functions. Attributes keep the file's order."""
    if "data" in source:
        return dict(decode(source["data"]))
    names, scopes = _execute(source)
    written = {name: value for name, value in names.items() if _is_attribute(name, value)}
    return {**written, **_early_results(names, objects), **scopes}


def load_definition(source: dict[str, Any]) -> dict[str, Any]:
    """Each file runs once, so that commands see the values that the resolve saw."""
    known = _loaded.get(source["file"])
    if not known or known[0] != source:
        known = _loaded[source["file"]] = (source, run_definition(source, {}))
    return known[1]

"""Runs a package definition and collects its attributes."""
from __future__ import annotations

from types import FunctionType

from rez.exceptions import InvalidPackageError

from .sources import compile_module
from .values import ModifyList, decode, is_data

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable

KEPT_FUNCTIONS = {"pre_commands", "commands", "post_commands", "pre_build_commands", "pre_test_commands", "preprocess"}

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


class EarlyThis:
    """`this` in an @early function: the definition's top-level names."""

    def __init__(self, namespace: dict[str, Any]) -> None:
        self.__namespace = namespace

    def __getattr__(self, name: str) -> Any:
        if name not in self.__namespace:
            raise AttributeError(f"the package has no attribute {name!r}")
        value = self.__namespace[name]
        if isinstance(value, FunctionType) and (hasattr(value, "early") or hasattr(value, "late")):
            raise ValueError(f"an @early function cannot use {name}, which is @late, or @early and further down")
        return value


def call_with_globals(function: FunctionType, names: dict[str, Any], *args: object) -> Any:
    names.setdefault("__builtins__", __builtins__)
    rebound = FunctionType(function.__code__, names, function.__name__, function.__defaults__, function.__closure__)
    return rebound(*args)


def run_definition(source: dict[str, Any], objects: dict[str, Any]) -> dict[str, Any]:
    if "data" in source:
        return dict(decode(source["data"]))
    scopes: dict[str, Scope] = {}
    namespace: dict[str, Any] = {
        "scope": lambda name: scopes.setdefault(name, Scope()),
        "early": lambda: _marking(early=True),
        "late": lambda: _marking(late=True),
        "include": lambda first, *others: _marking(includes=(first, *others)),
        "ModifyList": ModifyList,
        "InvalidPackageError": InvalidPackageError,
    }
    exec(compile_module(source), namespace)

    early_names = {
        **namespace,
        "this": EarlyThis(namespace),
        "building": False,
        "testing": False,
        "build_variant_index": 0,
        "build_variant_requires": [],
        **objects,
    }
    attributes = {}
    for name, value in list(namespace.items()):
        if not isinstance(value, FunctionType):
            if is_data(name, value) and not isinstance(value, Scope):
                attributes[name] = value
        elif hasattr(value, "early"):
            # An older form takes the definition's names as its argument.
            args = [namespace][:value.__code__.co_argcount]
            attributes[name] = namespace[name] = call_with_globals(value, early_names, *args)
        elif hasattr(value, "late") or name in KEPT_FUNCTIONS:
            attributes[name] = value
    return {**attributes, **scopes}


def load_definition(source: dict[str, Any]) -> dict[str, Any]:
    """Each file runs once, so that commands see the values that the resolve saw."""
    known = _loaded.get(source["file"])
    if not known or known[0] != source:
        known = _loaded[source["file"]] = (source, run_definition(source, {}))
    return known[1]

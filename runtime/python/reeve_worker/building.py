"""Reads a developer's definition as a build sees it, and the options that it adds to the command line."""
from __future__ import annotations

import os
import re
import sys
from contextlib import contextmanager
from types import FunctionType
from typing import Any, Callable, Iterator

from rez.config import config
from rez.version import Requirement, Version

from .definitions import run_definition
from .packages import OPTIONAL_ATTRIBUTES, REQUIREMENT_LISTS
from .sources import compile_module
from .values import encode


class SourcePackage:
    """`this` in a preprocess function."""

    def __init__(self, file: str, attributes: dict[str, Any]) -> None:
        self.__attributes = attributes
        self.filepath = file
        self.root = os.path.dirname(file)
        self.config = config
        self.version = Version(str(attributes.get("version", "")))
        self.qualified_name = "-".join(filter(None, (attributes.get("name"), str(self.version))))

    def __getattr__(self, name: str) -> Any:
        if name not in self.__attributes and name not in OPTIONAL_ATTRIBUTES:
            raise AttributeError(f"the package has no attribute {name!r}")
        value = self.__attributes.get(name)
        if name in REQUIREMENT_LISTS and isinstance(value, list):
            return [text if "*" in str(text) else Requirement(str(text)) for text in value]
        return value


@contextmanager
def _as_in_a_build(file: str) -> Iterator[None]:
    folder = os.getcwd()
    path = list(sys.path)
    os.chdir(os.path.dirname(file))
    sys.path.extend(config.package_definition_build_python_paths)
    try:
        yield
    finally:
        os.chdir(folder)
        sys.path[:] = path


def _preprocessors(attributes: dict[str, Any]) -> list[Any]:
    import importlib

    own = attributes.pop("preprocess", None)
    settings = attributes.get("config") or {}
    name = settings.get("package_preprocess_function", config.package_preprocess_function)
    mode = settings.get("package_preprocess_mode", config.package_preprocess_mode)
    if not name or (own and mode == "override"):
        return [own] if own else []
    module, _, function = name.rpartition(".")
    shared = getattr(importlib.import_module(module), function)
    return [each for each in ([own, shared] if mode == "before" else [shared, own]) if each]


def _text_of(name: str, function: FunctionType) -> str:
    import inspect

    text = inspect.getsource(function)
    indent = text[:len(text) - len(text.lstrip())]
    return re.sub(r"(?m)^def\s+\w+", f"def {name}", re.sub(f"(?m)^{indent}", "", text), count=1).rstrip()


def _source(request: dict[str, Any]) -> Any:
    import copy

    file = request["source"]["file"]
    objects = request["objects"]
    objects["build_variant_requires"] = [Requirement(text) for text in objects.get("build_variant_requires", [])]
    with _as_in_a_build(file):
        data = run_definition(request["source"], objects)
        for preprocess in _preprocessors(data):
            preprocess(SourcePackage(file, {name: copy.copy(value) for name, value in data.items()}), data)
    functions = {name: value for name, value in data.items() if isinstance(value, FunctionType)}
    return {
        "data": {name: encode(value) for name, value in data.items() if name not in functions},
        "code": {name: _text_of(name, function) for name, function in functions.items()},
    }


def _build_arguments(request: dict[str, Any]) -> Any:
    import argparse
    import shlex

    class Parser(argparse.ArgumentParser):
        def error(self, message: str) -> Any:
            raise ValueError(message)

    parser = Parser(prog="reeve build", add_help=False)
    exec(compile_module(request["source"]), {"parser": parser, "__file__": request["source"]["file"]})

    def shown(value: object) -> str:
        if isinstance(value, (list, tuple)):
            return " ".join(shlex.quote(str(item)) for item in value)
        return str(int(value) if isinstance(value, bool) else value)

    values = vars(parser.parse_args(request["args"]))
    return {f"__PARSE_ARG_{name.upper()}": shown(value) for name, value in values.items() if value is not None}


HANDLERS: dict[str, Callable[[Any], Any]] = {"source": _source, "build_arguments": _build_arguments}

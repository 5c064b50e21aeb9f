"""Lets a package's own function, and the site's, change a definition before a build."""
from __future__ import annotations

import importlib
import os
import re
import textwrap
import traceback
from types import FunctionType, SimpleNamespace
from typing import Any, Iterator

from rez._package_bases import OPTIONAL_ATTRIBUTES, REQUIREMENT_LISTS
from rez._values import overlaid
from rez.config import Section, config
from rez.exceptions import ConfigurationError, InvalidPackageError
from rez.package_py_utils import expand_requirement
from rez.system import system
from rez.utils.sourcecode import SourceCode
from rez.version import Requirement, Version

from .definitions import HOOK_FUNCTIONS, call_with_globals, settled
from .settings import PREPROCESS, preprocess_function_in


def _copied(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _copied(item) for key, item in value.items()}
    return [_copied(item) for item in value] if isinstance(value, list) else value


def _with_source_code(attributes: dict[str, Any], file: str) -> dict[str, Any]:
    return {
        name: SourceCode(func=value, filepath=file) if isinstance(value, FunctionType) else _copied(value)
        for name, value in attributes.items()
    }


def _requirements(texts: list[Any]) -> list[Requirement]:
    return [Requirement(expand_requirement(str(text))) for text in texts]


class PackageSettings:
    def __init__(self, own: dict[str, Any]) -> None:
        self.__own = Section(own)

    def __getattr__(self, name: str) -> Any:
        return overlaid(config.get(name), self.__own[name]) if name in self.__own else getattr(config, name)

    def get(self, name: str, default: object = None) -> Any:
        return getattr(self, name, default)


class SourcePackage:
    """`this` in a preprocess function: the definition as it was before any of them ran."""

    is_package = True
    is_variant = False

    def __init__(self, file: str, attributes: dict[str, Any]) -> None:
        self.data = _with_source_code(attributes, file)
        self.filepath = file
        self.root = os.path.dirname(file)
        self.config = PackageSettings(attributes.get("config") or {})
        self.version = Version(str(attributes.get("version", "")))
        self.qualified_name = "-".join(filter(None, (attributes.get("name"), str(self.version))))
        self.num_variants = len(attributes.get("variants") or [])

    def __getattr__(self, name: str) -> Any:
        if name not in self.data and name not in OPTIONAL_ATTRIBUTES | HOOK_FUNCTIONS:
            raise AttributeError(f"the package has no attribute {name!r}")
        value = self.data.get(name)
        if isinstance(value, SourceCode) and value.func and value.late_binding:
            value = call_with_globals(value.func, {"this": self, "in_context": lambda: False, "system": system})
        if name in REQUIREMENT_LISTS and isinstance(value, list):
            return _requirements(value)
        if name == "variants" and isinstance(value, list):
            return [_requirements(variant) for variant in value]
        if name in HOOK_FUNCTIONS and isinstance(value, str):
            return SourceCode(value)
        return textwrap.dedent(value).strip() if name == "description" and isinstance(value, str) else value

    def iter_variants(self) -> Iterator[SimpleNamespace]:
        for index, own in enumerate(self.variants or [[]]):
            yield SimpleNamespace(
                name=self.name, version=self.version, parent=self, index=index if self.variants else None,
                variant_requires=own, requires=(self.requires or []) + own,
            )


def _shared_function(setting: str) -> Any:
    # src/domain/config/settings.ts writes a function of a settings file in this way.
    in_settings = re.fullmatch(r"<function in (.*)>", setting, re.DOTALL)
    module, _, name = setting.rpartition(".")
    if not in_settings and not module:
        raise ConfigurationError(f"{PREPROCESS} must be a function or MODULE.NAME, not {setting!r}")
    function = preprocess_function_in(in_settings[1]) if in_settings else getattr(importlib.import_module(module), name)
    getattr(function, "__globals__", {}).setdefault("InvalidPackageError", InvalidPackageError)
    return function


def _functions(own: Any, settings: PackageSettings) -> list[Any]:
    setting = settings.package_preprocess_function
    mode = settings.package_preprocess_mode
    if not setting or (own and mode == "override"):
        return [own] if own else []
    shared = _shared_function(setting)
    return [each for each in ([own, shared] if mode == "before" else [shared, own]) if each]


def _apply(function: Any, this: SourcePackage, data: dict[str, Any]) -> None:
    code = function.__code__
    try:
        if {"this", "data"} <= set(code.co_varnames[:code.co_argcount + code.co_kwonlyargcount]):
            function(this=this, data=data)
        else:
            function(this, data)
    except Exception as error:
        lines = [at.lineno for at in traceback.extract_tb(error.__traceback__) if at.filename == code.co_filename]
        if lines and code.co_filename != this.filepath:
            vars(error)["place"] = f"in the preprocess function at {code.co_filename}, line {lines[-1]}"
        raise


def preprocessed(file: str, attributes: dict[str, Any], objects: dict[str, Any]) -> dict[str, Any]:
    """The result holds each function as a SourceCode."""
    own = attributes.pop("preprocess", None)
    functions = _functions(own, PackageSettings(attributes.get("config") or {}))
    data = _with_source_code(attributes, file)
    if not functions:
        return data
    this = SourcePackage(file, attributes)
    for function in functions:
        _apply(function, this, data)
    hooks = {name: value for name, value in data.items() if name in HOOK_FUNCTIONS}
    return _with_source_code({**hooks, **settled(data, objects)}, file)

"""The objects behind `this` and `resolve.NAME`."""
from __future__ import annotations

import os
from types import FunctionType, ModuleType

from rez.config import Config, Section, config
from rez.version import Requirement, Version

from .definitions import HOOK_FUNCTIONS, call_with_globals, load_definition
from .sources import compile_file
from .values import ModifyList

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Iterator

    from .context import Context

REQUIREMENT_LISTS = ("requires", "build_requires", "private_build_requires")
# These may differ between variants, so their @late functions get the variant as `this`; others get the package.
VARIANT_ATTRIBUTES = ("build_requires", "private_build_requires", "tools", "help")
OPTIONAL_ATTRIBUTES = {
    *REQUIREMENT_LISTS, *HOOK_FUNCTIONS, "authors", "cachable", "changelog", "description", "has_plugins",
    "hashed_variants", "help", "plugin_for", "previous_revision", "previous_version", "release_message", "relocatable",
    "revision", "tests", "timestamp", "tools", "uuid", "variants", "vcs",
}


def include_paths(base: str | None, name: str, shared_folder: str | None) -> list[str]:
    """Where the module of an @include may be, best first."""
    folder = os.path.join(base or "", ".rez", "include")
    copies = sorted(os.listdir(folder)) if os.path.isdir(folder) else []
    # Older releases of rez put the module's hash in the name of the copy.
    paths = [os.path.join(folder, copy) for copy in copies if copy.startswith(f"{name}-") and copy.endswith(".py")]
    shared = [os.path.join(shared_folder, f"{name}.py")] if shared_folder else []
    return [os.path.join(folder, f"{name}.py"), *paths, *shared]


def _overlaid(below: Any, above: Any) -> Any:
    if isinstance(above, ModifyList):
        return [*above.prepend, *(below or []), *above.append]
    if not isinstance(above, dict):
        return above
    below = below if isinstance(below, dict) else {}
    return Section({**below, **{key: _overlaid(below.get(key), value) for key, value in above.items()}})


class PackageConfig(Config):
    """`this.config`: the package's own `config` over the site's settings."""

    def __init__(self, own: dict[str, Any]) -> None:
        self.__own = own

    def __getattr__(self, name: str) -> Any:
        return _overlaid(config.get(name), self.__own[name]) if name in self.__own else getattr(config, name)


class Variant:
    """A resolved package, whose definition is run only when an attribute of it is read."""

    is_variant = True
    is_package = False

    def __init__(self, description: dict[str, Any], context: Context) -> None:
        self._description = description
        self._late_values: dict[str, Any] = {}
        self.context = context
        self.definition_source = description["source"]
        self.version = Version.known(description["version"])
        self.qualified_package_name = "-".join(filter(None, (description["name"], description["version"])))

    def __str__(self) -> str:
        return self.qualified_package_name

    def __getattr__(self, name: str) -> Any:
        if name in ("name", "base", "root", "index", "subpath", "uri", "is_local"):
            return self._description[name]
        if name == "qualified_name":
            return f"{self}[{'' if self.index is None else self.index}]" if self.is_variant else str(self)
        if name == "parent":
            return Package(self._description, self.context)
        if name == "num_variants":
            return len(self.variants or [])
        if name == "config":
            return PackageConfig(load_definition(self.definition_source).get("config") or {})
        if name == "variant_requires":
            return [] if self.index is None else [Requirement(text) for text in self.variants[self.index]]
        value = self.raw_attribute(name)
        if name == "requires" and self.is_variant:
            return [Requirement(str(text)) for text in value or []] + self.variant_requires
        if name in REQUIREMENT_LISTS and value is not None:
            return [Requirement(str(text)) for text in value]
        if name == "description" and isinstance(value, str):
            import textwrap

            return textwrap.dedent(value).strip()
        return value

    def raw_attribute(self, name: str) -> Any:
        attributes = dict(load_definition(self.definition_source))
        overrides = {str(key): value for key, value in attributes.get("version_overrides", {}).items()}
        for key in self._description["overrides"]:
            attributes.update(overrides[key])
        if name not in attributes and name not in OPTIONAL_ATTRIBUTES:
            raise AttributeError(f"the package {self} has no attribute {name!r}")
        value = attributes.get(name)
        if not isinstance(value, FunctionType) or name in HOOK_FUNCTIONS:
            return value
        if name not in self._late_values:
            this = self if name in VARIANT_ATTRIBUTES else self.parent
            names = {**self.context.late_bindings(), **self.included_modules(value), "this": this}
            self._late_values[name] = call_with_globals(value, names)
        return self._late_values[name]

    def included_modules(self, function: FunctionType) -> dict[str, ModuleType]:
        return {name: self._include(name) for name in getattr(function, "includes", ())}

    def _include(self, name: str) -> ModuleType:
        paths = include_paths(self.base, name, config.package_definition_python_path)
        for path in filter(os.path.isfile, paths):
            module = ModuleType(name)
            module.__file__ = path
            exec(compile_file(path), vars(module))
            return module
        raise ImportError(f"@include({name!r}) needs {paths[0]}, which does not exist")


class Package(Variant):
    is_variant = False
    is_package = True


class VersionBinding:
    """A version in commands. A token of digits is an int, unless it is padded with zeros."""

    def __init__(self, version: Version) -> None:
        self._version = version

    def as_tuple(self) -> tuple[int | str, ...]:
        return tuple(int(t) if t.isdigit() and str(int(t)) == t else t for t in self._version.as_tuple())

    def __getitem__(self, index: int | slice) -> Any:
        try:
            return self.as_tuple()[index]
        except IndexError:
            return None

    def __getattr__(self, name: str) -> Any:
        if name not in ("major", "minor", "patch"):
            raise AttributeError(f"a version has no attribute {name!r}")
        return self[("major", "minor", "patch").index(name)]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._version)

    def __len__(self) -> int:
        return len(self._version)

    def __str__(self) -> str:
        return str(self._version)

    def __format__(self, spec: str) -> str:
        return format(str(self), spec)


class VariantBinding:
    """A variant in commands, which differs in its version."""

    def __init__(self, variant: Variant) -> None:
        self.__variant = variant
        self.version = VersionBinding(variant.version)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.__variant, name)

    def __str__(self) -> str:
        return str(self.__variant)

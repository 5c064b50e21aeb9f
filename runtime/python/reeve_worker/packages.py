"""The objects behind `this` and `resolve.NAME`: those of rez.packages, which here run their definitions themselves."""
from __future__ import annotations

import os
from types import FunctionType, ModuleType

from rez import _package_classes as api
from rez._package_bases import PackageBaseResourceWrapper
from rez._values import overlaid
from rez.config import config
from rez.version import Version

from .definitions import HOOK_FUNCTIONS, call_with_globals, load_definition
from .sources import compile_content, compile_file

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Iterator


def include_paths(base: str | None, name: str, shared_folder: str | None) -> list[str]:
    """Where the module of an @include may be, best first."""
    folder = os.path.join(base or "", ".rez", "include")
    copies = sorted(os.listdir(folder)) if os.path.isdir(folder) else []
    # Older releases of rez put the module's hash in the name of the copy.
    paths = [os.path.join(folder, copy) for copy in copies if copy.startswith(f"{name}-") and copy.endswith(".py")]
    shared = [os.path.join(shared_folder, f"{name}.py")] if shared_folder else []
    return [os.path.join(folder, f"{name}.py"), *paths, *shared]


class Running(PackageBaseResourceWrapper):
    """Its definition is run only when an attribute of it is read."""

    def __str__(self) -> str:
        return self._qualified()

    @property
    def definition_source(self) -> dict[str, Any]:
        return self._facts["source"]  # type: ignore[no-any-return]

    def _defined(self) -> dict[str, Any]:
        attributes = dict(load_definition(self.definition_source))
        overrides = {str(key): value for key, value in attributes.get("version_overrides", {}).items()}
        for key in self._facts["overrides"]:
            attributes.update(overrides[key])
        return attributes

    def _late_value(self, name: str) -> Any:
        function = self._defined()[name]
        names: dict[str, Any] = {**self.context.late_bindings(), "this": self}
        names.update(self.included_modules(function))
        return call_with_globals(function, names)

    def included_modules(self, function: FunctionType) -> dict[str, ModuleType]:
        return {name: self._include(name) for name in getattr(function, "includes", ())}

    def _include(self, name: str) -> ModuleType:
        paths = include_paths(self.base, name, config.package_definition_python_path)
        # A remote package's modules come with its description, since its files may not have been fetched.
        folder = os.path.dirname(paths[0])
        sent = {os.path.join(folder, file): text for file, text in self._facts.get("includes", {}).items()}
        paths[1:1] = sorted(path for path in sent if os.path.basename(path).startswith(f"{name}-"))
        for path in (path for path in paths if path in sent or os.path.isfile(path)):
            module = ModuleType(name)
            module.__file__ = path
            exec(compile_content(sent[path], path) if path in sent else compile_file(path), vars(module))
            return module
        raise ImportError(f"@include({name!r}) needs {paths[0]}, which does not exist")


class Package(Running, api.Package):
    def _written_names(self) -> list[str]:
        return list(self._defined())

    def _written(self, name: str) -> Any:
        value = self._defined()[name]
        if not isinstance(value, FunctionType):
            return value
        from rez.utils.sourcecode import SourceCode

        return SourceCode(func=value, filepath=self.definition_source["file"])

    def _is_late(self, name: str) -> bool:
        return isinstance(self._defined().get(name), FunctionType) and name not in HOOK_FUNCTIONS

    def _setting(self, name: str, own: object) -> Any:
        return overlaid(config.get(name), own)

    def _attribute(self, name: str) -> Any:
        if name in ("root", "index", "subpath", "qualified_package_name", "variant_requires"):
            return getattr(Variant._from_wire(self._facts, self.context), name)
        return super()._attribute(name)


class Variant(Running, api.Variant):
    def _new_parent(self) -> Package:
        package: Package = Package._from_wire(self._facts, self.context)
        return package

    def _attribute(self, name: str) -> Any:
        return self.parent.num_variants if name == "num_variants" else super()._attribute(name)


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


class VariantBinding(Variant):
    """A variant in commands, which differs in its version."""

    def __init__(self, variant: Variant) -> None:
        self._start(variant._facts, variant.context)
        self._variant = variant

    def _new_parent(self) -> Any:
        return self._variant.parent

    def _attribute(self, name: str) -> Any:
        return getattr(self._variant, name)

    @property
    def version(self) -> VersionBinding:
        return VersionBinding(self._variant.version)


class ProvidedBinding(VariantBinding):
    """A provided version in commands. All but its name and version are its provider's."""

    def __init__(self, provider: Variant, name: str, version: str) -> None:
        super().__init__(provider)
        self._start({**provider._facts, "name": name, "version": version}, provider.context)
        self.provided_by = VariantBinding(provider)

    @property
    def version(self) -> VersionBinding:
        return VersionBinding(Version.known(self._facts["version"]))

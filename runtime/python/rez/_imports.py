"""Gives rez 2's module names, and makes a name that reeve does not offer say so."""
from __future__ import annotations

import sys
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import ModuleType
    from typing import Sequence

ALIASES = {
    "rez.packages_": "rez.packages",
    "rez.package_maker__": "rez.package_maker",
    "rez.build_process_": "rez.build_process",
    "rez.vendor.version.version": "rez.version",
    "rez.vendor.version.requirement": "rez.version",
    "rez.vendor.version.util": "rez.version",
}


def not_offered(module: str, name: str) -> Exception:
    """For a module's __getattr__. `from module import name` would hide the text of an AttributeError."""
    text = f"reeve does not offer {module}.{name}"
    if name.startswith("__") or f"{module}.{name}" in sys.modules:
        return AttributeError(text)
    from opcode import opname

    asking = sys._getframe(2)
    if opname[asking.f_code.co_code[asking.f_lasti]] == "IMPORT_FROM":
        return ImportError(text, name=module)
    return AttributeError(text)


class Loader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        def missing(name: str) -> None:
            raise not_offered(self.name, name)

        super().exec_module(module)
        vars(module).setdefault("__getattr__", missing)


class AliasLoader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        __import__(ALIASES[self.name])
        sys.modules[self.name] = sys.modules[ALIASES[self.name]]


class Finder:
    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if not name.startswith("rez."):
            return None
        if name in ALIASES:
            return ModuleSpec(name, AliasLoader(name, __file__))
        spec = PathFinder.find_spec(name, path)
        if not spec:
            raise ModuleNotFoundError(f"reeve does not offer {name}", name=name)
        if isinstance(spec.loader, SourceFileLoader):
            spec.loader = Loader(name, spec.loader.path)
        return spec


def install() -> None:
    # A frozen application has an importer of its own, and no files to find.
    if isinstance(globals().get("__loader__"), SourceFileLoader):
        sys.meta_path.insert(0, Finder)

"""A package as its source folder has it: with @early functions run, preprocessed, and with wildcards filled in."""
from __future__ import annotations

import os
from typing import Any

from rez._transport import call
from rez.packages import Package
from rez.serialise import FileFormat


class DeveloperPackage(Package):
    @classmethod
    def from_path(cls, path: str, format: FileFormat | None = None) -> DeveloperPackage:
        """`path` is a definition, or the folder of one."""
        return cls._loaded(path, format, {})

    @classmethod
    def _loaded(cls, path: str, format: FileFormat | None, objects: dict[str, Any]) -> DeveloperPackage:
        params = {"path": os.path.abspath(path), "format": format.name if format else None, "objects": objects}
        package: DeveloperPackage = cls._from_wire(call("package.source", params))
        return package

    def get_reevaluated(self, objects: dict[str, Any]) -> DeveloperPackage:
        """Reads the definition again, with `objects`, such as `building`, as globals of its @early functions."""
        return self._loaded(self.filepath, None, objects)

    @property
    def filepath(self) -> str:
        return str(self._facts["developer"]["file"])

    @property
    def root(self) -> str:
        return os.path.dirname(self.filepath)

    @property
    def includes(self) -> set[str]:
        return {name for value in self.data.values() for name in getattr(value, "includes", None) or ()}

"""Packages and their variants."""
from __future__ import annotations

from rez.version import Version

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Package:
    _description: dict[str, Any]
    context: Any

    @classmethod
    def _from_wire(cls, description: dict[str, Any], context: Any = None) -> Any:
        made = cls()
        made._description = description
        made.context = context
        return made

    def _ref(self) -> dict[str, Any]:
        return {key: self._description[key] for key in ("location", "name", "version")}

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if name == "version":
            return Version.known(self._description[name])
        if name in self._description:
            return self._description[name]
        if name in self._description["attributes"]:
            return self._description["attributes"][name]
        raise AttributeError(name)


class Variant(Package):
    def _ref(self) -> dict[str, Any]:
        return {**super()._ref(), "index": self._description["index"]}

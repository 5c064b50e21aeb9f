"""The data of this process's `memory@` repositories, which goes with every request."""
from __future__ import annotations

import itertools
import weakref
from typing import Any, Mapping

from rez import _transport
from rez._portable import portable
from rez.exceptions import PackageMetadataError

# By path, then family, then version.
data: dict[str, Any] = {}

NO_VERSION = "_NO_VERSION"


class Made:
    """The repository of one package from a PackageMaker. It lasts while that package or a variant of it is in use."""

    _numbers = itertools.count(1)

    def __init__(self, name: str, version: str, definition: dict[str, Any]) -> None:
        self.location = f"memory@made{{{next(self._numbers)}}}"
        self.families = {name: {version: definition}}
        made[self.location] = self


made: weakref.WeakValueDictionary[str, Made] = weakref.WeakValueDictionary()


def _items(mapping: Any, where: str) -> list[tuple[Any, Any]]:
    if not isinstance(mapping, Mapping):
        raise PackageMetadataError(
            f"{where}: expected a dict, but found {mapping!r}\nhint: write the data like {{'maya': {{'2024': {{}}}}}}"
        )
    return list(mapping.items())


def _family(versions: Any, where: str) -> dict[str, Any]:
    return {
        "" if version == NO_VERSION else str(version): portable(dict(_items(attributes, f"{where}/{version}")))
        for version, attributes in _items(versions, where)
    }


def _repositories() -> dict[str, Any]:
    held = {
        path: {name: _family(versions, f"{path}/{name}") for name, versions in _items(families, path)}
        for path, families in list(data.items())
    }
    return {**held, **{each.location: each.families for each in list(made.values())}}


_transport.caller_state["repositories"] = _repositories

"""The object behind a `memory@` path."""
from __future__ import annotations

from types import SimpleNamespace
from typing import Any

from rez import _memory
from rez.package_repository import PackageRepository
from rez.package_resources import VariantResource


class MemoryVariantResource(VariantResource):
    key = "memory.variant"

    def _root(self) -> str | None:
        """There are no files, unless a subclass in the repository's `pool.resource_classes` knows of some."""
        return None


class MemoryPackageRepository(PackageRepository):
    def __init__(self, location: str) -> None:
        super().__init__(location)
        self.pool = SimpleNamespace(resource_classes={MemoryVariantResource.key: MemoryVariantResource})

    @classmethod
    def name(cls) -> str:
        return "memory"

    @property
    def data(self) -> Any:
        """Each package's attributes, by family and then by version."""
        return _memory.data.setdefault(str(self), {})

    @data.setter
    def data(self, families: Any) -> None:
        _memory.data[str(self)] = families

    def _root_of(self, variant: Any) -> str | None:
        resource: MemoryVariantResource = self.pool.resource_classes[MemoryVariantResource.key](variant)
        return resource._root()

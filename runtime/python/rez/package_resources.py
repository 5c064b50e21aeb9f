"""A resource is a family, a package or a variant as its repository sees it."""
from __future__ import annotations

import os

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class ResourceHandle:
    """Finds a resource again, in the form that saved contexts hold."""

    def __init__(self, key: str, variables: dict[str, Any] | None = None) -> None:
        self.key = key
        self.variables = variables or {}

    @classmethod
    def from_dict(cls, d: dict[str, Any]) -> ResourceHandle:
        return cls(d["key"], d["variables"])

    def to_dict(self) -> dict[str, Any]:
        return {"key": self.key, "variables": dict(self.variables)}

    def get(self, key: str, default: object = None) -> Any:
        return self.variables.get(key, default)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ResourceHandle) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash((self.key, frozenset(self.variables.items())))

    def __repr__(self) -> str:
        return f"ResourceHandle({self.key!r}, {self.variables!r})"


class Resource:
    """It has the attributes of its `wrapper`, the object of rez.packages."""

    def __init__(self, wrapper: Any) -> None:
        self.wrapper = wrapper

    def __getattr__(self, name: str) -> Any:
        if name == "wrapper" or name.startswith("__"):
            raise AttributeError(name)
        return getattr(self.wrapper, name)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Resource) and self.wrapper == other.wrapper

    def __hash__(self) -> int:
        return hash(self.wrapper)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.handle.variables!r})"

    def get(self, key: str, default: object = None) -> Any:
        return self.handle.get(key, default)

    @property
    def _repository(self) -> Any:
        return self.wrapper.repository

    @property
    def location(self) -> str:
        return str(self._repository.location)

    @property
    def repository_type(self) -> str:
        return str(self._repository.name())

    @property
    def handle(self) -> ResourceHandle:
        facts, kind = self.wrapper._facts, self.wrapper._kind
        variables = {"location": self.location, "name": facts["name"]}
        key = f"{self.repository_type}.{kind}"
        if self.repository_type != "memory" and facts.get("base", "") is None:
            key += ".combined"
            variables["ext"] = facts["uri"].rpartition("<")[0].rpartition(".")[2]
        if facts.get("version"):
            variables["version"] = facts["version"]
        if kind == "variant":
            variables["index"] = facts["index"]
        return ResourceHandle(key, {**variables, "repository_type": self.repository_type})


class PackageFamilyResource(Resource):
    @property
    def path(self) -> str:
        return os.path.join(self.location, self.wrapper.name)

    uri = path

    def iter_packages(self) -> Any:
        return (package.resource for package in self.wrapper.iter_packages())


class PackageResource(Resource):
    @property
    def path(self) -> Any:
        return self.wrapper.base

    @property
    def filepath(self) -> Any:
        uri = self.wrapper.uri
        return uri.rpartition("<")[0] if uri.endswith(">") else uri

    @property
    def parent(self) -> Any:
        return self.wrapper.parent.resource

    def iter_variants(self) -> Any:
        return (variant.resource for variant in self.wrapper.iter_variants())


class VariantResource(Resource):
    @property
    def parent(self) -> Any:
        return self.wrapper.parent.resource


def resource_of(wrapper: Any) -> Resource:
    kinds = {"family": PackageFamilyResource, "package": PackageResource, "variant": VariantResource}
    return kinds[wrapper._kind](wrapper)

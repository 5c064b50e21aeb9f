"""What commands and @late functions see of the resolve."""
from __future__ import annotations

from rez._package_bases import requests_in
from rez.system import system
from rez.version import Requirement, Version, VersionRange

from .packages import Package, ProvidedBinding, Variant, VariantBinding, VersionBinding

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Iterator


class ByName:
    """Like a dict, with its items as attributes too. It has few methods, since any name may be a package's."""

    def __init__(self, label: str, items: dict[str, Any]) -> None:
        self._label = label
        self._items = items

    def __getattr__(self, name: str) -> Any:
        if name not in self._items:
            raise AttributeError(f"{name!r} is not in {self._label}")
        return self._items[name]

    __getitem__ = __getattr__

    def __contains__(self, name: str) -> bool:
        return name in self._items

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __str__(self) -> str:
        return str(self._items.values())

    def get(self, name: str, default: object = None) -> Any:
        return self._items.get(name, default)


def _family_of(request: str) -> str:
    name = request.lstrip("!~")
    for separator in "-@#=<>":
        name = name.partition(separator)[0]
    return name


class Requests(ByName):
    def __init__(self, label: str, texts: list[str], skip: int = 0) -> None:
        super().__init__(label, {_family_of(text)[skip:]: text for text in texts})

    def get_range(self, name: str, default: str | None = None) -> VersionRange | None:
        if name in self._items:
            return Requirement(self._items[name]).range
        return None if default is None else VersionRange(default)


def intersects(subject: object, range_: str) -> bool:
    other = VersionRange(str(range_))
    if isinstance(subject, str):
        requirement = Requirement(subject)
        return not requirement.conflict and other.intersects(requirement.range)
    if isinstance(subject, (Package, Variant)):
        subject = subject.version
    if isinstance(subject, (Version, VersionBinding)):
        return other.contains_version(Version.known(str(subject)))
    if isinstance(subject, VersionRange):
        return other.intersects(subject)
    raise TypeError(f"intersects takes a package, version, range or request first, not {subject!r}")


class Context:
    """Passes for a ResolvedContext. That takes a while to import, so one is made only for what is not here."""

    def __init__(self, description: dict[str, Any], is_real: bool = True) -> None:
        self._is_real = is_real
        self._description = description
        self._whole: Any = None
        self.building = description["building"]
        self.testing = description["testing"]
        self.package_paths = description["paths"]
        self.variants = {each["name"]: Variant._from_wire(each, self) for each in description["variants"]}
        resolved = {name: VariantBinding(each) for name, each in self.variants.items()}
        for each in (description["rxt"] or {}).get("reeve_provided", ()):
            provider = self.variants.get(each["by"][0]["name"])
            if provider is not None:
                resolved[each["name"]] = ProvidedBinding(provider, each["name"], each["version"])
        self.resolve = ByName("the resolve", resolved)
        self.bindings = {
            "system": system,
            "building": self.building,
            "testing": self.testing,
            "request": Requests("the request", description["request"]),
            "implicits": Requests("the implicit requests", description["implicits"]),
            "ephemerals": Requests("the ephemerals", description["ephemerals"], skip=1),
            "intersects": intersects,
        }

    def late_bindings(self) -> dict[str, Any]:
        return {**self.bindings, "context": self, "in_context": lambda: self._is_real}

    @property
    def resolved_packages(self) -> list[Variant]:
        return list(self.variants.values())

    def get_resolved_package(self, name: str) -> Variant | None:
        return self.variants.get(name)

    def requested_packages(self, include_implicit: bool = False) -> list[Requirement]:
        return requests_in(self._description["request"]) + (self.implicit_packages if include_implicit else [])

    @property
    def implicit_packages(self) -> list[Requirement]:
        return requests_in(self._description["implicits"])

    @property
    def resolved_ephemerals(self) -> list[Requirement]:
        return list(map(Requirement, self._description["ephemerals"]))

    def _resolved_context(self) -> Any:
        if self._whole is None:
            from rez.resolved_context import ResolvedContext

            known = self._description
            under_way = {
                "status": "pending", "package_requests": known["request"], "implicit_packages": known["implicits"],
                "failure_description": None, "graph": None,
            }
            self._whole = ResolvedContext._from_wire({**known, "rxt": known["rxt"] or under_way, "bundle": None})
            self._whole._variants = self.resolved_packages
        return self._whole

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        return type(self._resolved_context())

    def __getattr__(self, name: str) -> Any:
        try:
            return getattr(self._resolved_context(), name)
        except KeyError:
            raise AttributeError(f"the context has no {name} while it is being resolved") from None

    def __str__(self) -> str:
        return str(self._resolved_context())

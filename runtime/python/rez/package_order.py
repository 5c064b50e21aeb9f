"""Orderers, which say which versions of a family a resolve prefers."""
from __future__ import annotations

from functools import cmp_to_key

from rez._transport import call
from rez.exceptions import ConfigurationError
from rez.version import Version

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable, Iterable

    Pod = dict[str, Any]

ALL_PACKAGES = "*"


def _compare(a: Any, b: Any) -> int:
    return 0 if a == b else (-1 if a < b else 1)


def _compare_keys(a: tuple[Any, Version], b: tuple[Any, Version]) -> int:
    """Keys that cannot be compared leave it to the versions."""
    try:
        return _compare(a[0], b[0])
    except Exception:
        return _compare(a[1], b[1])


def _compare_backwards(a: Version, b: Version) -> int:
    return _compare(b, a)


_sortable = cmp_to_key(_compare_keys)
_backwards = cmp_to_key(_compare_backwards)


class PackageOrder:
    """Subclasses give `sort_key_implementation`. The version with the highest key is preferred."""

    name: Any = None
    _packages = [ALL_PACKAGES]

    def __init__(self, packages: Iterable[str] | None = None) -> None:
        self.packages = packages

    @property
    def packages(self) -> Any:
        return self._packages

    @packages.setter
    def packages(self, names: Any) -> None:
        names = ALL_PACKAGES if names is None else names
        self._packages = [names] if isinstance(names, str) else sorted(names)

    def reorder(self, iterable: Iterable[Any], key: Callable[[Any], Any] | None = None) -> list[Any] | None:
        """Packages of one family, with the preferred first."""
        items = list(iterable)
        found = [key(item) for item in items] if key else items
        places = self._places(found[0].name, [each.version for each in found]) if items else []
        return [items[i] for i in sorted(range(len(items)), key=lambda i: -places[i])]

    def _places(self, family: str, versions: list[Version]) -> list[int]:
        keys = [self.sort_key(family, version) for version in versions]
        rising = sorted(range(len(keys)), key=keys.__getitem__)
        places = [0] * len(keys)
        for below, above in zip(rising, rising[1:]):
            places[above] = places[below] + bool(keys[below] < keys[above])
        return places

    def sort_key(self, package_name: str, version_like: Version | None) -> Any:
        if version_like is None:
            return 0
        if not isinstance(version_like, Version):
            raise TypeError(f"reeve's sort_key takes a Version or None, and not {version_like!r}")
        return _sortable((self.sort_key_implementation(package_name, version_like), version_like))

    def sort_key_implementation(self, package_name: str, version: Version) -> Any:
        raise NotImplementedError(f"{type(self).__name__} needs a sort_key_implementation")

    def to_pod(self) -> Pod:
        raise NotImplementedError(f"{type(self).__name__} needs a to_pod")

    @classmethod
    def from_pod(cls, data: Pod) -> PackageOrder:
        raise NotImplementedError(f"{cls.__name__} needs a from_pod")

    @property
    def sha1(self) -> str:
        import hashlib

        return hashlib.sha1(repr(self).encode()).hexdigest()

    def __eq__(self, other: Any) -> bool:
        return type(self) is type(other) and str(self) == str(other)

    def __hash__(self) -> int:
        return hash(type(self))

    def __str__(self) -> str:
        return str({key: value for key, value in vars(self).items() if key != "_packages"})

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self})"


class NullPackageOrder(PackageOrder):
    name = "no_order"

    def sort_key_implementation(self, package_name: str, version: Version) -> Any:
        return 0

    def to_pod(self) -> Pod:
        return {"packages": self.packages}

    @classmethod
    def from_pod(cls, data: Pod) -> PackageOrder:
        return cls(data.get("packages"))


class SortedOrder(PackageOrder):
    name = "sorted"

    def __init__(self, descending: bool, packages: Iterable[str] | None = None) -> None:
        super().__init__(packages)
        self.descending = descending

    def sort_key_implementation(self, package_name: str, version: Version) -> Any:
        return version if self.descending else _backwards(version)

    def __str__(self) -> str:
        return str(self.descending)

    def to_pod(self) -> Pod:
        return {"descending": bool(self.descending), "packages": self.packages}

    @classmethod
    def from_pod(cls, data: Pod) -> PackageOrder:
        return cls(data["descending"], data.get("packages"))


class VersionSplitPackageOrder(PackageOrder):
    name = "version_split"

    def __init__(self, first_version: Version, packages: Iterable[str] | None = None) -> None:
        super().__init__(packages)
        self.first_version = first_version

    def sort_key_implementation(self, package_name: str, version: Version) -> Any:
        return (version <= self.first_version, version)

    def __str__(self) -> str:
        return str(self.first_version)

    def to_pod(self) -> Pod:
        return {"first_version": str(self.first_version), "packages": self.packages}

    @classmethod
    def from_pod(cls, data: Pod) -> PackageOrder:
        return cls(Version(data["first_version"]), data.get("packages"))


class _PlacedByReeve(PackageOrder):
    def _ask(self, family: str, versions: Iterable[Version]) -> list[int]:
        question = {"orderer": self._question(), "family": family, "versions": [str(each) for each in versions]}
        return list(call("orderers.place", question))

    def _question(self) -> Pod:
        return to_pod(self)

    def _places(self, family: str, versions: list[Version]) -> list[int]:
        is_overridden = type(self).sort_key_implementation is not _PlacedByReeve.sort_key_implementation
        return super()._places(family, versions) if is_overridden else self._ask(family, versions)

    def sort_key_implementation(self, package_name: str, version: Version) -> Any:
        def compare(a: Version, b: Version) -> int:
            return _compare(*self._ask(package_name, [a, b]))

        return cmp_to_key(compare)(version)


class TimestampPackageOrder(_PlacedByReeve):
    name = "soft_timestamp"

    def __init__(self, timestamp: int, rank: int = 0, packages: Iterable[str] | None = None) -> None:
        super().__init__(packages)
        self.timestamp = timestamp
        self.rank = rank

    def _question(self) -> Pod:
        return {"type": TimestampPackageOrder.name, "timestamp": self.timestamp, "rank": self.rank}

    def __str__(self) -> str:
        return str((self.timestamp, self.rank))

    def to_pod(self) -> Pod:
        return {"timestamp": self.timestamp, "rank": self.rank, "packages": self.packages}

    @classmethod
    def from_pod(cls, data: Pod) -> PackageOrder:
        return cls(data["timestamp"], data.get("rank", 0), data.get("packages"))


class _SiteOrder(_PlacedByReeve):
    """Stands for an orderer whose class is not in this process, as when a settings file registers it."""

    def __init__(self, pod: Pod) -> None:
        super().__init__(pod.get("packages"))
        self.name = pod["type"]
        self._pod = pod

    def to_pod(self) -> Pod:
        return dict(self._pod)


class PerFamilyOrder(PackageOrder):
    name = "per_family"

    def __init__(self, order_dict: dict[str, PackageOrder], default_order: PackageOrder | None = None) -> None:
        super().__init__(list(order_dict))
        self.order_dict = dict(order_dict)
        self.default_order = default_order

    def reorder(self, iterable: Iterable[Any], key: Callable[[Any], Any] | None = None) -> list[Any] | None:
        items = list(iterable)
        if not items:
            return None
        member = self.order_dict.get((key(items[0]) if key else items[0]).name, self.default_order)
        return member.reorder(items, key) if member else None

    def sort_key_implementation(self, package_name: str, version: Version) -> Any:
        member = self.order_dict.get(package_name, self.default_order)
        if not member:
            raise RuntimeError(f"this orderer has no member for {package_name}, and no default_order")
        return member.sort_key_implementation(package_name, version)

    def __str__(self) -> str:
        return str((sorted((name, str(each)) for name, each in self.order_dict.items()), str(self.default_order)))

    def _pod_with(self, write: Callable[[PackageOrder, list[str] | None], Pod]) -> Pod:
        families: dict[int, list[str]] = {}
        for family, member in self.order_dict.items():
            families.setdefault(id(member), []).append(family)
        pod: Pod = {"orderers": [write(self.order_dict[names[0]], sorted(names)) for names in families.values()]}
        return {**pod, "default_order": write(self.default_order, None)} if self.default_order else pod

    def to_pod(self) -> Pod:
        return self._pod_with(lambda member, names: _for_families(to_pod(member), names))

    @classmethod
    def from_pod(cls, data: Pod) -> PackageOrder:
        members = [_from_site(each) for each in data["orderers"]]
        named = [PackageOrder(each.get("packages")).packages for each in data["orderers"]]
        default = data.get("default_order")
        by_family = {name: member for member, names in zip(members, named) for name in names}
        return cls(by_family, _from_site(default) if default else None)


class _FromSettings:
    def __get__(self, instance: object, owner: type[PackageOrderList]) -> PackageOrderList:
        from rez.config import config

        return owner.from_pod(config.package_orderers or [])


class PackageOrderList(list):  # type: ignore[type-arg]
    singleton = _FromSettings()

    def to_pod(self) -> list[Pod]:
        return [to_pod(each) for each in self]

    @classmethod
    def from_pod(cls, data: Any) -> PackageOrderList:
        return cls(_from_site(each) for each in ([data] if isinstance(data, dict) else data))

    def get(self, key: str, default: PackageOrder | None = None) -> Any:
        """The first orderer that names the family."""
        return next((each for each in self if key in each.packages), default)


_BUILT_IN: tuple[type[PackageOrder], ...] = (
    NullPackageOrder, SortedOrder, VersionSplitPackageOrder, TimestampPackageOrder, PerFamilyOrder,
)
_registered: dict[str, type[PackageOrder]] = {each.name: each for each in _BUILT_IN}


def register_orderer(cls: Any) -> bool:
    """Lets `package_orderers` and saved contexts name the class. False if it is no named orderer."""
    if not (isinstance(cls, type) and issubclass(cls, PackageOrder) and cls.name):
        return False
    if any(cls.name == each.name and cls is not each for each in _BUILT_IN):
        raise ConfigurationError(f"{cls.__name__} cannot replace the orderer {cls.name!r}; give it another name")
    _registered[cls.name] = cls
    return True


def to_pod(orderer: PackageOrder) -> Pod:
    return {"type": orderer.name, **orderer.to_pod()}


def from_pod(data: Any) -> PackageOrder:
    fields = dict(data) if isinstance(data, dict) else {"type": data[0], **data[1]}
    name = fields.pop("type")
    if name in _registered:
        return _registered[name].from_pod(fields)
    orderer = _SiteOrder({"type": name, **fields})
    orderer._ask("", [])  # Raises unless a settings file has registered it.
    return orderer


def get_orderer(package_name: str, orderers: Iterable[PackageOrder] | None = None) -> PackageOrder:
    known = PackageOrderList.singleton if orderers is None else PackageOrderList(orderers)
    found: PackageOrder = known.get(package_name) or known.get(ALL_PACKAGES) or SortedOrder(descending=True)
    return found


def _from_site(pod: Any) -> PackageOrder:
    """A context that names an unknown type still loads. Only a resolve with it fails."""
    return _SiteOrder(pod) if isinstance(pod, dict) and pod["type"] not in _registered else from_pod(pod)


def _for_families(pod: Pod, names: list[str] | None) -> Pod:
    return {**pod, "packages": names} if names else pod


def _answer(orderer: PackageOrder, question: Pod) -> Pod:
    versions = [Version.known(text) for text in question["versions"]]
    return {"packages": list(orderer.packages), "places": orderer._places(question["family"], versions)}


def _to_wire(orderers: Iterable[PackageOrder] | None) -> tuple[list[Pod] | None, dict[str, Callable[..., Any]]]:
    """The orderers as data, or None for those of the settings, and the callback that answers for this process's own."""
    if orderers is None and len(_registered) == len(_BUILT_IN):
        return None, {}
    import json

    own: list[tuple[Pod, PackageOrder]] = []

    def write(orderer: PackageOrder, names: list[str] | None = None) -> Pod:
        if type(orderer) is PerFamilyOrder and not names:
            return {"type": orderer.name, **orderer._pod_with(write)}
        if type(orderer) in (*_BUILT_IN, _SiteOrder) and type(orderer) is not PerFamilyOrder:
            return _for_families(to_pod(orderer), names)
        try:
            fields = orderer.to_pod()
        except NotImplementedError:
            fields = {}
        has_name = orderer.name and all(orderer.name != each.name for each in _BUILT_IN)
        pod = {"packages": orderer.packages, **fields, "type": orderer.name if has_name else type(orderer).__name__}
        own.append((json.loads(json.dumps(_for_families(pod, names), default=str)), orderer))
        return own[-1][0]

    def answer(question: Pod) -> Pod | None:
        return next((_answer(orderer, question) for pod, orderer in own if pod == question["orderer"]), None)

    return [write(each) for each in (PackageOrderList.singleton if orderers is None else orderers)], {"orderer": answer}

"""Repositories, which give resources. rez.packages is the easier way to read them."""
from __future__ import annotations

import os

from rez.exceptions import PackageRepositoryError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable, Iterator

    from rez.package_resources import Resource, ResourceHandle
    from rez.version import Version


def _packages() -> Any:
    from rez import packages  # It imports this module.

    return packages


def _resource(found: Any) -> Resource | None:
    return found.resource if found else None


class PackageRepository:
    def __init__(self, location: str) -> None:
        self.location = location

    @classmethod
    def name(cls) -> str:
        raise NotImplementedError

    @property
    def uid(self) -> tuple[str, str]:
        return (self.name(), self.location)

    def __str__(self) -> str:
        return f"{self.name()}@{self.location}"

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.location!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PackageRepository) and self.uid == other.uid

    def __hash__(self) -> int:
        return hash(self.uid)

    def clear_caches(self) -> None:
        """There is nothing to clear: each lookup sees the repository as it is then."""

    def _root_of(self, variant: Any) -> str | None:
        """For a variant that has no folder."""
        return None

    def is_empty(self) -> bool:
        return not any(any(family.iter_packages()) for family in self.iter_package_families())

    def get_package_family(self, name: str) -> Resource | None:
        return _resource(_packages().get_package_family_from_repository(name, str(self)))

    def iter_package_families(self) -> Iterator[Resource]:
        return (family.resource for family in _packages().iter_package_families([str(self)]))

    def iter_packages(self, package_family_resource: Resource) -> Iterator[Resource]:
        return (each.resource for each in _packages().iter_packages(package_family_resource.name, paths=[str(self)]))

    def iter_variants(self, package_resource: Resource) -> Iterator[Resource]:
        return iter(package_resource.iter_variants())

    def get_package(self, name: str, version: Version) -> Resource | None:
        return _resource(_packages().get_package(name, version, [str(self)]))

    def get_package_from_uri(self, uri: str) -> Resource | None:
        return _resource(_packages().get_package_from_uri(uri, [str(self)]))

    def get_variant_from_uri(self, uri: str) -> Resource | None:
        return _resource(_packages().get_variant_from_uri(uri, [str(self)]))

    def get_parent_package_family(self, package_resource: Resource) -> Any:
        return package_resource.parent

    def get_parent_package(self, variant_resource: Resource) -> Any:
        return variant_resource.parent

    def get_last_release_time(self, package_family_resource: Resource) -> float:
        """0 if the repository cannot tell."""
        return 0


class FileSystemPackageRepository(PackageRepository):
    def __init__(self, location: str) -> None:
        super().__init__(os.path.realpath(location))

    @classmethod
    def name(cls) -> str:
        return "filesystem"

    def get_package_payload_path(self, package_name: str, package_version: Version | str | None = None) -> str:
        return os.path.join(self.location, package_name, *filter(None, [str(package_version or "")]))

    def get_last_release_time(self, package_family_resource: Resource) -> float:
        paths = [package_family_resource.path + ending for ending in ("", ".py", ".yaml")]
        return next(map(os.path.getmtime, filter(os.path.exists, paths)), 0)

    def ignore_package(self, pkg_name: str, pkg_version: Version, allow_missing: bool = False) -> int:
        """Gives 1 if it hid the package, 0 if that was hidden already, and -1 if there is none."""
        from rez._writing import set_ignored

        return set_ignored(self, pkg_name, pkg_version, True, allow_missing)

    def unignore_package(self, pkg_name: str, pkg_version: Version) -> int:
        from rez._writing import set_ignored

        return set_ignored(self, pkg_name, pkg_version, False)

    def remove_package(self, pkg_name: str, pkg_version: Version) -> bool:
        from rez.package_remove import remove_package

        return remove_package(pkg_name, pkg_version, self)

    def remove_package_family(self, pkg_name: str, force: bool = False) -> bool:
        from rez.package_remove import remove_package_family

        return remove_package_family(pkg_name, self, force)

    def remove_ignored_since(self, days: float, dry_run: bool = False, verbose: bool = False) -> int:
        from rez.package_remove import remove_packages_ignored_since

        return remove_packages_ignored_since(days, [self], dry_run, verbose)


class RemotePackageRepository(PackageRepository):
    """On a web server or in a bucket. Its path is its address, which here has no credentials."""

    def __init__(self, location: str) -> None:
        scheme, _, rest = location.partition("?")[0].partition("://")
        authority, slash, folder = rest.partition("/")
        host = authority.rpartition("@")[2]
        scheme = scheme.lower()
        super().__init__(f"{scheme}://{host if scheme == 's3' else host.lower()}{slash}{folder}".rstrip("/"))

    @classmethod
    def name(cls) -> str:
        return "remote"

    def __str__(self) -> str:
        return self.location


def is_remote(path: str) -> bool:
    return path.lower().startswith(("http://", "https://", "s3://"))


def path_for(kind: str, location: str) -> str:
    """A repository as a search path has it."""
    return location if is_remote(location) else f"{kind}@{location}"


def _memory_repository(location: str) -> PackageRepository:
    from rez._memory_repository import MemoryPackageRepository  # It imports this module.

    return MemoryPackageRepository(location)


REPOSITORY_TYPES: dict[str, Callable[[str], PackageRepository]] = {
    "filesystem": FileSystemPackageRepository, "memory": _memory_repository,
}


def get_package_repository_types() -> list[str]:
    return list(REPOSITORY_TYPES)


class PackageRepositoryManager:
    def __init__(self) -> None:
        self.repositories: dict[str, PackageRepository] = {}

    def get_repository(self, path: str) -> PackageRepository:
        """`path` is a folder, a URL, or TYPE@LOCATION."""
        kind, at, location = os.fspath(path).partition("@")
        if is_remote(os.fspath(path)):
            return RemotePackageRepository(os.fspath(path))
        if not at or "/" in kind:
            kind, location = "filesystem", os.fspath(path)
        if kind not in REPOSITORY_TYPES:
            raise PackageRepositoryError(f"{path}: reeve has no repositories of type {kind}")
        repository = REPOSITORY_TYPES[kind](location)
        return self.repositories.setdefault(str(repository), repository)

    def are_same(self, path_1: str, path_2: str) -> bool:
        return self.get_repository(path_1) == self.get_repository(path_2)

    def get_resource_from_handle(self, resource_handle: ResourceHandle) -> Any:
        if ".family" in resource_handle.key:
            path = path_for(resource_handle.get("repository_type"), resource_handle.get("location"))
            return self.get_repository(path).get_package_family(resource_handle.get("name"))
        find = _packages().get_variant if ".variant" in resource_handle.key else _packages().get_package_from_handle
        return find(resource_handle).resource

    def clear_caches(self) -> None:
        """There is nothing to clear: each lookup sees the repositories as they are then."""


package_repository_manager = PackageRepositoryManager()


def create_memory_package_repository(repository_data: dict[str, Any]) -> PackageRepository:
    """Its path, for a search path, is `str(repository)`."""
    repository: Any = package_repository_manager.get_repository(f"memory@{os.urandom(8).hex()}")
    repository.data = repository_data
    return package_repository_manager.get_repository(str(repository))

"""Families, packages and variants, and the ways to find them. Each call looks at the repositories afresh."""
from __future__ import annotations

from rez._package_bases import PackageBaseResourceWrapper, PackageRepositoryResourceWrapper
from rez._package_classes import Package, Variant
from rez._transport import call
from rez.exceptions import PackageFamilyNotFoundError, PackageRequestError, ResourceNotFoundError
from rez.package_repository import package_repository_manager, path_for
from rez.version import Version, VersionRange

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Iterable, Iterator

    from rez.developer_package import DeveloperPackage
    from rez.package_resources import ResourceHandle
    from rez.serialise import FileFormat

    Paths = Iterable[str] | None
    Range = VersionRange | str | None

__all__ = [
    "Package", "PackageBaseResourceWrapper", "PackageFamily", "PackageRepositoryResourceWrapper", "PackageSearchPath",
    "Variant", "get_completions", "get_developer_package", "get_last_release_time", "get_latest_package",
    "get_latest_package_from_string", "get_package", "get_package_family_from_repository", "get_package_from_handle",
    "get_package_from_repository", "get_package_from_string", "get_package_from_uri", "get_variant",
    "get_variant_from_uri", "iter_package_families", "iter_packages", "package_repository_manager", "create_package",
]


class PackageFamily(PackageRepositoryResourceWrapper):
    """The versions of one name in one repository."""

    _kind = "family"
    keys = frozenset({"name"})
    data = None

    def iter_packages(self) -> Iterator[Package]:
        return iter_packages(self.name, paths=[self._facts["location"]])


class PackageSearchPath:
    def __init__(self, packages_path: Iterable[str]) -> None:
        self.paths = list(packages_path)

    def iter_packages(self, name: str, range_: Range = None) -> Iterator[Package]:
        return iter_packages(name, range_, self.paths)

    def __contains__(self, package: Package | Variant) -> bool:
        return package.repository in map(package_repository_manager.get_repository, self.paths)


def _where(paths: Paths) -> dict[str, Any]:
    """As in rez, no paths means those of the settings."""
    return {"paths": list(paths)} if paths else {}


def _listed(name: str, range_: Range, paths: Paths, **options: object) -> list[Package]:
    try:
        found = call("packages.list", {"name": name, "range": str(range_ or ""), **_where(paths), **options})
    except PackageRequestError:
        VersionRange(str(range_ or ""))  # Raises VersionError, if the fault is here and not in the name.
        raise
    packages = [Package._from_wire(each) for each in found]
    for package in packages:
        package._listed_with = found
    return packages


def iter_package_families(paths: Paths = None) -> Iterator[PackageFamily]:
    """A family that is in several repositories comes once for each."""
    yield from map(PackageFamily._from_wire, call("families.list", _where(paths)))


def iter_packages(name: str, range_: Range = None, paths: Paths = None) -> Iterator[Package]:
    """Each version comes from the first repository that has it."""
    yield from _listed(name, range_, paths)


def get_package(name: str, version: Version | str, paths: Paths = None) -> Package | None:
    exact = version if isinstance(version, Version) else Version(version)
    return next(iter_packages(name, f"=={exact}", paths), None)


def get_package_from_string(txt: str, paths: Paths = None) -> Package | None:
    name, _, version = txt.replace("@", "-", 1).replace("#", "-", 1).partition("-")
    return get_package(name, version, paths)


def get_latest_package(name: str, range_: Range = None, paths: Paths = None, error: bool = False) -> Package | None:
    found = _listed(name, range_, paths, latest=True)
    if error and not found:
        wanted = f"a version of {name} in the range {range_}" if range_ else f"a package called {name}"
        raise PackageFamilyNotFoundError(f"no repository of the search path has {wanted}")
    return found[0] if found else None


def get_latest_package_from_string(txt: str, paths: Paths = None, error: bool = False) -> Package | None:
    from rez.utils.formatting import PackageRequest

    request = PackageRequest(txt)
    return get_latest_package(request.name, request.range, paths, error)


def get_package_family_from_repository(name: str, path: str) -> PackageFamily | None:
    return next(map(PackageFamily._from_wire, call("families.list", {"paths": [path], "name": name})), None)


def get_package_from_repository(name: str, version: Version | str, path: str) -> Package | None:
    return get_package(name, version, [path])


def get_package_from_uri(uri: str, paths: Paths = None) -> Package | None:
    """With no `paths`, the package need not be on the search path."""
    found = call("package.at", {"uri": uri, **_where(paths)})
    return Package._from_wire(found) if found else None


def get_variant_from_uri(uri: str, paths: Paths = None) -> Variant | None:
    package_uri, _, index = uri[:-1].rpartition("[")
    if not uri.endswith("]") or not (index == "" or index.isdigit()):
        return None
    package = get_package_from_uri(package_uri, paths)
    return package.get_variant(int(index) if index else None) if package else None


def get_package_from_handle(package_handle: ResourceHandle | dict[str, Any]) -> Package:
    variables = package_handle["variables"] if isinstance(package_handle, dict) else package_handle.variables
    path = path_for(variables.get("repository_type", "filesystem"), variables["location"])
    found = _listed(variables["name"], f"=={variables.get('version') or ''}", [path], ignored=True)
    if not found:
        raise ResourceNotFoundError(f"there is no package for the handle {variables}")
    return found[0]


def get_variant(variant_handle: ResourceHandle | dict[str, Any], context: Any = None) -> Variant:
    variables = variant_handle["variables"] if isinstance(variant_handle, dict) else variant_handle.variables
    package = get_package_from_handle(variant_handle)
    package.set_context(context)
    variant = package.get_variant(variables.get("index"))
    if not variant:
        raise ResourceNotFoundError(f"there is no variant for the handle {variables}")
    return variant


def get_developer_package(path: str, format: FileFormat | None = None) -> DeveloperPackage:
    from rez.developer_package import DeveloperPackage

    return DeveloperPackage.from_path(path, format)


def create_package(name: str, data: dict[str, Any], package_cls: Any = None) -> Any:
    """A package that is held in memory."""
    from rez.package_maker import PackageMaker

    return PackageMaker(name, data, package_cls).get_package()


def get_last_release_time(name: str, paths: Paths = None) -> float:
    """When a version of the family was last added or removed, or 0 if that is not known."""
    families = map(PackageFamily._from_wire, call("families.list", {"name": name, **_where(paths)}))
    times = [family.repository.get_last_release_time(family.resource) for family in families]
    return float(max(times)) if times and all(times) else 0


def get_completions(prefix: str, paths: Paths = None, family_only: bool = False) -> set[str]:
    return set(call("packages.complete", {"prefix": prefix, "families": bool(family_only), **_where(paths)}))

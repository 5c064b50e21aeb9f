"""Removing packages from repositories."""
from __future__ import annotations

from typing import Any, Iterable

from rez._transport import call
from rez._writing import path_of, ref_of
from rez.utils.logging_ import print_info


def remove_package(name: str, version: object, path: Any) -> bool:
    """Gives whether it was there. It may be an ignored one."""
    return bool(call("package.remove", {"package": ref_of(path, name, version)}, writes=True))


def remove_package_family(name: str, path: Any, force: bool = False) -> bool:
    """Gives whether it was there. One that still has packages needs `force`."""
    return bool(call("family.remove", {"location": path_of(path), "name": name, "force": bool(force)}, writes=True))


def remove_packages_ignored_since(
    days: float, paths: Iterable[Any] | None = None, dry_run: bool = False, verbose: bool = False
) -> int:
    """Gives how many there were. With no `paths`, it goes through the search path."""
    if isinstance(paths, str):
        raise TypeError("paths takes a list of repositories, not one string")
    params = {"paths": None if paths is None else [path_of(each) for each in paths], "days": days}
    folders = call("repository.removeIgnored", {**params, "dryRun": bool(dry_run)}, writes=True)
    for folder in folders if verbose else ():
        print_info("%s %s", "would remove" if dry_run else "removed", folder)
    return len(folders)

"""Making packages from a program."""
from __future__ import annotations

import contextlib
import os
from typing import Any, Callable, Iterator

from rez import _memory
from rez._portable import portable
from rez._transport import call
from rez.exceptions import PackageRequestError
from rez.package_py_utils import expand_requirement
from rez.packages import Package, Variant
from rez.utils.formatting import is_valid_package_name
from rez.utils.logging_ import print_warning
from rez.version import Version

_OWN = ("installed_variants", "skipped_variants", "package_cls")


def _expanded(requests: Any) -> Any:
    """Fills in wildcards, in lists at any depth."""
    if isinstance(requests, (list, tuple)):
        return [_expanded(each) for each in requests]
    return expand_requirement(requests) if isinstance(requests, str) and "*" in requests else requests


class PackageMaker:
    """Every attribute that is set on it becomes one of the package."""

    def __init__(self, name: str, data: dict[str, Any] | None = None, package_cls: Any = None) -> None:
        vars(self).update(data or {})
        self.name = name
        self.package_cls = package_cls or Package
        self.installed_variants: list[Variant] = []
        self.skipped_variants: list[Variant] = []

    def get_package(self) -> Any:
        """The package, checked, and held in memory."""
        attributes = {name: value for name, value in vars(self).items() if name not in _OWN}
        if not is_valid_package_name(self.name):
            raise PackageRequestError(f"{self.name!r} is not a package name\nhint: use letters, digits and underscores")
        version = str(Version(str(attributes.get("version") or "")))
        for name in ("requires", "build_requires", "private_build_requires", "variants"):
            attributes[name] = _expanded(attributes.get(name))
        made = _memory.Made(self.name, version, portable(attributes))
        ref = {"location": made.location, "name": self.name, "version": version}
        # Through its description, the package and its variants keep their repository alive.
        return self.package_cls._from_wire({**call("package.check", {"package": ref}), "made": made})


def _run_in(folder: str, function: Callable[[Variant, str], Any], variant: Variant) -> None:
    start = os.getcwd()
    os.chdir(folder)
    try:
        function(variant, folder)
    finally:
        os.chdir(start)


@contextlib.contextmanager
def make_package(
    name: str,
    path: str,
    make_base: Callable[[Variant, str], Any] | None = None,
    make_root: Callable[[Variant, str], Any] | None = None,
    skip_existing: bool = True,
    warn_on_skip: bool = True,
) -> Iterator[PackageMaker]:
    """Gives a maker, and installs its package into the repository at `path` when the block ends.

    `make_base` and `make_root` run once for each variant, in the folder that they are to fill. If one raises, no
    variant is installed.
    """
    maker = PackageMaker(name)
    yield maker
    package = maker.get_package()
    raised: list[BaseException] = []

    def filling(function: Callable[[Variant, str], Any] | None, folder: str) -> Callable[[Any], bool]:
        def fill(description: dict[str, Any]) -> bool:
            try:
                if function:
                    _run_in(description[folder], function, Variant._from_wire(description))
            except BaseException as error:
                # It is raised again once reeve has put the package back.
                raised.append(error)
            return not raised

        return fill

    params = {"package": package._ref(), "destination": path, "skipExisting": bool(skip_existing)}
    callbacks = {"make_base": filling(make_base, "base"), "make_root": filling(make_root, "root")}
    try:
        result = call("package.make", params, callbacks, writes=True)
    except Exception:
        if not raised:
            raise
    if raised:
        raise raised[0]
    maker.installed_variants += map(Variant._from_wire, result["installed"])
    maker.skipped_variants += map(Variant._from_wire, result["skipped"])
    for variant in maker.skipped_variants if warn_on_skip else ():
        print_warning("%s is installed already, and was skipped", variant.uri)

"""Moving packages between repositories."""
from __future__ import annotations

from typing import Any

from rez._transport import call
from rez._writing import path_of
from rez.packages import Package
from rez.utils.logging_ import print_info


def move_package(
    package: Package, dest_repository: Any, keep_timestamp: bool = False, force: bool = False, verbose: bool = False
) -> Any:
    """Copies the package, and then hides the original. Gives the copy."""
    params = {"package": package._ref(), "destination": path_of(dest_repository)}
    options = {"keepTimestamp": bool(keep_timestamp), "force": bool(force)}
    moved = Package._from_wire(call("package.move", {**params, **options}, writes=True))
    if verbose:
        print_info("%s was moved to %s", package.uri, moved.uri)
    return moved

"""What the methods of variants and repositories that write have in common with the modules that do."""
from __future__ import annotations

import os
from typing import Any

from rez._portable import portable
from rez._transport import call
from rez.packages import Variant


def path_of(repository: Any) -> str:
    """Of a repository, or of what is a path already."""
    if isinstance(repository, (str, os.PathLike)):
        return str(os.fspath(repository))
    return str(repository) if repository.name() == "remote" else f"{repository.name()}@{repository.location}"


def changes_of(overrides: dict[str, Any] | None) -> dict[str, Any]:
    changes = portable(overrides or {})
    changes["data"].update({name: None for name, value in (overrides or {}).items() if value is None})
    return changes


def ref_of(repository: Any, name: str, version: object) -> dict[str, str]:
    return {"location": path_of(repository), "name": name, "version": str(version)}


def install(variant: Variant, path: Any, dry_run: bool, overrides: dict[str, Any] | None) -> Any:
    params = {"variant": variant._ref(), "destination": path_of(path), "overrides": changes_of(overrides)}
    found = call("variant.install", {**params, "dryRun": bool(dry_run)}, writes=True)
    return found and Variant._from_wire(found)


def set_ignored(repository: Any, name: str, version: object, ignored: bool, allow_missing: bool = False) -> int:
    """Gives 1 for a change, 0 for none, and -1 if there is no such package."""
    params = {"package": ref_of(repository, name, version), "ignored": ignored, "allowMissing": bool(allow_missing)}
    changed = call("package.ignore", params, writes=True)
    return -1 if changed is None else int(changed)

"""Copying packages between repositories."""
from __future__ import annotations

from typing import Any, Iterable

from rez._transport import call
from rez._writing import changes_of, path_of
from rez.packages import Package, Variant
from rez.utils.logging_ import print_info


def copy_package(
    package: Package,
    dest_repository: Any,
    variants: Iterable[int] | None = None,
    shallow: bool = False,
    dest_name: str | None = None,
    dest_version: object = None,
    overwrite: bool = False,
    force: bool = False,
    follow_symlinks: bool = False,
    dry_run: bool = False,
    keep_timestamp: bool = False,
    skip_payload: bool = False,
    overrides: dict[str, Any] | None = None,
    verbose: bool = False,
) -> dict[str, list[tuple[Variant, Any]]]:
    """Gives pairs of a variant and its copy, under "copied" and "skipped". In a dry run a new copy is None."""
    renamed = {key: str(value) for key, value in (("name", dest_name), ("version", dest_version)) if value}
    flags = {
        "shallow": shallow, "overwrite": overwrite, "force": force, "followSymlinks": follow_symlinks,
        "dryRun": dry_run, "keepTimestamp": keep_timestamp, "skipPayload": skip_payload,
    }
    params = {
        "package": package._ref(),
        "destination": path_of(dest_repository),
        "variants": None if variants is None else list(variants),
        "overrides": changes_of({**(overrides or {}), **renamed}),
        "options": {name: bool(value) for name, value in flags.items()},
    }
    result: dict[str, list[tuple[Variant, Any]]] = {"copied": [], "skipped": []}
    for each in call("package.copy", params, writes=True):
        outcome = "copied" if each["isCopied"] else "skipped"
        source = Variant._from_wire(each["source"])
        result[outcome].append((source, each["target"] and Variant._from_wire(each["target"])))
        if verbose:
            print_info("%s %s %s", source.uri, "would be" if dry_run else "was", outcome)
    return result

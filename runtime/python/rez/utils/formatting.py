"""Requests, package names and columns."""
from __future__ import annotations

import os

from rez._transport import Refusal, ask, calculate
from rez.exceptions import PackageRequestError
from rez.version import Requirement, VersionError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Iterable, Sequence

expanduser = os.path.expanduser


def is_valid_package_name(name: str, raise_error: bool = False) -> bool:
    if calculate("is_family_name", name):
        return True
    if raise_error:
        raise PackageRequestError(f"{name!r} is not a valid package name: use letters, digits, _ and dots")
    return False


class PackageRequest(Requirement):
    def __init__(self, s: str) -> None:
        try:
            super().__init__(s)
        except VersionError as error:
            raise PackageRequestError(str(error)) from None

    @property
    def ephemeral(self) -> bool:
        return self.name.startswith(".")


def columnise(rows: Iterable[Sequence[object]], padding: int = 2) -> list[str]:
    table = [list(map(str, row)) for row in rows]
    count = max(map(len, table), default=0)
    widths = [max(len(row[i]) for row in table if i < len(row)) + padding for i in range(count)]
    return ["".join([*map(str.ljust, row[:-1], widths), *row[-1:]]) for row in table]


def indent(txt: str) -> str:
    return "\n".join("    " + line for line in txt.split("\n"))


def get_epoch_time_from_str(s: str) -> int:
    try:
        return int(ask("time", str(s)))
    except Refusal as refusal:
        raise ValueError(str(refusal)) from None

"""The families that point at a family. Only the latest version of each counts."""
from __future__ import annotations

from typing import Any

from rez._transport import call
from rez.packages import _where
from rez.utils.graph_utils import Graph


class FamilyGraph(Graph):
    """A node is the name of a family, and an edge leads from a family to one that it needs."""

    def __init__(self, description: dict[str, Any]) -> None:
        super().__init__(description)
        names = {key: node["label"] for key, node in self._nodes.items()}
        self._nodes = {names[key]: node for key, node in self._nodes.items()}
        self._edges = {(names[start], names[end]): kind for (start, end), kind in self._edges.items()}


def get_reverse_dependency_tree(
    package_name: str, depth: int | None = None, paths: list[str] | None = None, build_requires: bool = False,
    private_build_requires: bool = False,
) -> tuple[list[list[str]], Graph]:
    """The families that need this one, level by level and starting with itself, and their graph."""
    found = call("packages.dependents", {
        "name": package_name, "depth": depth, "buildRequires": bool(build_requires),
        "privateBuildRequires": bool(private_build_requires), **_where(paths),
    })
    return found["levels"], FamilyGraph(found["graph"])


def get_plugins(package_name: str, paths: list[str] | None = None) -> list[str]:
    return list(call("packages.plugins", {"name": package_name, **_where(paths)}))

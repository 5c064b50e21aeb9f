"""Resolve graphs as objects, as DOT and as pictures."""
from __future__ import annotations

import os
from typing import Any

from rez._transport import call
from rez.config import config


class Graph:
    """Read only. A node is an id such as `_3`, and its text is its `label` attribute."""

    def __init__(self, description: dict[str, Any]) -> None:
        self._description = description
        self._nodes = {f"_{place}": node for place, node in enumerate(description["nodes"])}
        self._edges = {(f"_{edge['from']}", f"_{edge['to']}"): edge["kind"] for edge in description["edges"]}

    def nodes(self) -> list[str]:
        return list(self._nodes)

    def edges(self) -> list[tuple[str, str]]:
        return list(self._edges)

    def has_node(self, node: str) -> bool:
        return node in self._nodes

    def has_edge(self, edge: tuple[str, str]) -> bool:
        return edge in self._edges

    def node_attributes(self, node: str) -> list[tuple[str, str]]:
        return list(self._nodes[node].items())

    def edge_label(self, edge: tuple[str, str]) -> str:
        return "" if self._edges[edge] == "plain" else str(self._edges[edge]).upper()

    def neighbors(self, node: str) -> list[str]:
        return [end for start, end in self._edges if start == node]

    def incidents(self, node: str) -> list[str]:
        return [start for start, end in self._edges if end == node]

    def __iter__(self) -> Any:
        return iter(self._nodes)

    def __len__(self) -> int:
        return len(self._nodes)


def read_graph_from_string(txt: str) -> Graph:
    return Graph(call("graph.read", {"text": txt}))


def write_dot(g: Graph) -> str:
    return str(g._description["dot"])


def write_compacted(g: Graph) -> str:
    return str(g._description["compact"])


def prune_graph(graph_str: str, package_name: str) -> str:
    """Keeps what leads to that package."""
    return str(call("graph.read", {"text": graph_str, "pruneTo": package_name})["dot"])


def save_graph(graph_str: str, dest_file: str, fmt: str | None = None, image_ratio: float | None = None) -> str:
    """Gives the format. Any but svg and dot needs Graphviz."""
    chosen = fmt or os.path.splitext(dest_file)[1][1:].lower() or config.dot_image_format
    if image_ratio:
        graph_str = graph_str.replace("{", f'{{\n  ratio="{float(image_ratio)}";', 1)
    call("graph.draw", {"text": graph_str, "path": dest_file, "format": chosen}, writes=True)
    return str(chosen)


def view_graph(graph_str: str, dest_file: str | None = None) -> None:
    """With `dest_file`, the picture is saved and not shown."""
    if dest_file:
        save_graph(graph_str, dest_file)
    else:
        call("graph.draw", {"text": graph_str}, writes=True)

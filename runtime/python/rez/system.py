"""The machine, after platform_map."""
from __future__ import annotations

from rez._transport import ask

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class System:
    is_production_rez_install = True

    def __getattr__(self, name: str) -> Any:
        # Not remembered, because platform_map changes the answer once the settings have been read.
        if name.startswith("_"):
            raise AttributeError(name)
        facts = ask("system")
        if name not in facts:
            raise AttributeError(f"system has no attribute {name!r}")
        return facts[name]

    def clear_caches(self, hard: bool = False) -> None:
        """reeve checks its caches at each use, so there is nothing to clear."""

    def get_summary_string(self) -> str:
        return f"rez {self.rez_version}, by reeve, on {' '.join(self.variant)}"

    @property
    def variant(self) -> list[str]:
        return [f"{name}-{getattr(self, name)}" for name in ("platform", "arch", "os")]

    @property
    def fqdn(self) -> str:
        import socket

        return socket.getfqdn()

    @property
    def domain(self) -> str:
        return self.fqdn.partition(".")[2]


system = System()

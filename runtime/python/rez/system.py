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
        facts = ask("system")
        if name not in facts:
            raise AttributeError(f"system has no attribute {name!r}")
        return facts[name]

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

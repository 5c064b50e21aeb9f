"""reeve's settings, read-only."""
from __future__ import annotations

from rez._transport import Refusal, ask

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Section(dict):  # type: ignore[type-arg]
    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(f"there is no setting called {name}")
        return Section(self[name]) if isinstance(self[name], dict) else self[name]


class Config:
    def __getattr__(self, name: str) -> Any:
        try:
            value = ask("setting", name)
        except Refusal as refusal:
            raise AttributeError(str(refusal)) from None
        return Section(value) if name == "plugins" else value

    def get(self, name: str, default: object = None) -> Any:
        return getattr(self, name, default)


config = Config()

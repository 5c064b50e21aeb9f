"""The base class of a plug-in that adds a command."""
from __future__ import annotations

from rez.config import config
from rez.plugin_managers import plugin_manager


class Command:
    def __init__(self) -> None:
        self.type_settings = plugin_manager._kind("command").settings_in(config)
        self.settings = self.type_settings.get(self.name())

    @classmethod
    def name(cls) -> str:
        raise NotImplementedError(f"{cls.__name__} needs a name()")

"""The base class of a plug-in that hears of releases."""
from __future__ import annotations

from typing import Any, Iterable

from rez.packages import get_developer_package
from rez.plugin_managers import plugin_manager


class ReleaseHook:
    """Each event also gets `release_message`, `changelog`, `previous_version` and `previous_revision`."""

    def __init__(self, source_path: str) -> None:
        self.source_path = source_path
        self.package = get_developer_package(source_path)
        self.type_settings = plugin_manager._kind("release_hook").settings_in(self.package.config)
        self.settings = self.type_settings.get(self.name())

    @classmethod
    def name(cls) -> str:
        raise NotImplementedError(f"{cls.__name__} needs a name()")

    def pre_build(self, user: str, install_path: str, *args: Any, **kwargs: Any) -> None:
        """The first event. ReleaseHookCancellingError stops the release."""

    def pre_release(self, user: str, install_path: str, *args: Any, **kwargs: Any) -> None:
        """Comes before anything is installed. ReleaseHookCancellingError stops the release."""

    def post_release(self, user: str, install_path: str, variants: Any, *args: Any, **kwargs: Any) -> None:
        """`variants` are those that have been installed."""


def get_release_hook_types() -> list[str]:
    return plugin_manager.get_plugins("release_hook")


def create_release_hook(name: str, source_path: str) -> Any:
    return plugin_manager.create_instance("release_hook", name, source_path=source_path)


def create_release_hooks(names: Iterable[str], source_path: str) -> list[Any]:
    return [create_release_hook(name, source_path) for name in names]

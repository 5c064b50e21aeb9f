"""reeve's settings. What this process overrides, assigns or changes in place steers its later calls, and no child."""
from __future__ import annotations

from rez import _transport
from rez.exceptions import ConfigurationError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable


class Section(dict):  # type: ignore[type-arg]
    """The settings of plug-ins, whose keys are attributes too."""

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(f"there is no setting called {name}")
        return self[name]

    def __setattr__(self, name: str, value: object) -> None:
        self[name] = value


def _copied(value: Any, kind: type = dict) -> Any:
    if isinstance(value, dict):
        return kind({key: _copied(item, kind) for key, item in value.items()})
    return [_copied(item) for item in value] if isinstance(value, list) else value


class Config:
    # As reeve gave them, as this process has them now, and what it has set by name.
    _given: dict[str, Any]
    _values: dict[str, Any]
    _overrides: dict[str, Any]

    def __init__(self) -> None:
        vars(self).update(_given={}, _values={}, _overrides={})

    def __getattr__(self, name: str) -> Any:
        if name in self._overrides:
            return self._overrides[name]
        if name.startswith("_"):
            raise AttributeError(name)
        value = self._values.get(name)
        # A list or a dict that has been handed out stays the same one, since its holder may change it.
        if value is not None and (not _transport.worker_channel or value != self._given[name]):
            return value
        try:
            value = _transport.ask("setting", name)
        except _transport.Refusal as refusal:
            raise AttributeError(str(refusal)) from None
        if not isinstance(value, (list, dict)):
            return value
        self._given[name] = value
        self._values[name] = _copied(value, Section if name == "plugins" else dict)
        return self._values[name]

    def __setattr__(self, name: str, value: object) -> None:
        self.override(name, value)

    def __delattr__(self, name: str) -> None:
        self.remove_override(name)

    def _changes(self) -> dict[str, Any]:
        changed = {name: value for name, value in list(self._values.items()) if value != self._given[name]}
        return {**changed, **self._overrides}

    def _place_of(self, key: str) -> tuple[Any, str]:
        first, *inner, last = key.split(".")
        place = getattr(self, first)
        for name in inner:
            place = getattr(place, name)
        return place, last

    def get(self, key: str, default: object = None) -> Any:
        return getattr(self, key, default)

    def copy(self, overrides: dict[str, Any] | None = None) -> Config:
        """The settings as they are now. Changes to the copy steer nothing."""
        made = _Snapshot()
        made._given.update(self.data)
        for key, value in (overrides or {}).items():
            made.override(key, value)
        return made

    def override(self, key: str, value: object) -> None:
        """`key` may lead into the plug-ins' settings, as "plugins.release_vcs.tag_name" does."""
        if "." in key:
            place, name = self._place_of(key)
            place[name] = value
        else:
            self._overrides[key] = value

    def is_overridden(self, key: str) -> bool:
        return key in self._changes()

    def remove_override(self, key: str) -> None:
        if "." in key:
            raise ConfigurationError(f"only a whole setting can be reset, such as {key.partition('.')[0]}")
        self._overrides.pop(key, None)
        self._values.pop(key, None)

    def warn(self, key: str) -> bool:
        return bool(not self.quiet and not self.warn_none and (self.warn_all or getattr(self, f"warn_{key}")))

    def debug(self, key: str) -> bool:
        return bool(not self.quiet and not self.debug_none and (self.debug_all or getattr(self, f"debug_{key}")))

    def debug_printer(self, key: str) -> Callable[..., None]:
        from rez.utils.logging_ import get_debug_printer

        return get_debug_printer(self.debug(key))

    @property
    def overrides(self) -> dict[str, Any]:
        return self._changes()

    @property
    def nonlocal_packages_path(self) -> list[str]:
        local = self.local_packages_path
        return [path for path in self.packages_path if path != local]

    @property
    def data(self) -> dict[str, Any]:
        return dict(_transport.call("site.settings", {}))

    @property
    def filepaths(self) -> list[str]:
        return list(_transport.call("site.files", {})["sought"])

    @property
    def sourced_filepaths(self) -> list[str]:
        return list(_transport.call("site.files", {})["read"])


class _Snapshot(Config):
    def __getattr__(self, name: str) -> Any:
        if name in self._overrides:
            return self._overrides[name]
        if name not in self._given:
            raise AttributeError(f"there is no setting called {name}")
        return self._values.setdefault(name, _copied(self._given[name], Section if name == "plugins" else dict))

    @property
    def data(self) -> dict[str, Any]:
        return dict(_copied({**self._given, **self._changes()}))


config = Config()
_transport.caller_state["settings"] = config._changes

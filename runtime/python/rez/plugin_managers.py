"""Finds a site's plug-ins: in `plugin_path`, in installed packages that hold a `rezplugins`, and by entry points."""
from __future__ import annotations

import importlib
import os
import pkgutil
import runpy
import sys
from types import ModuleType
from typing import Any, Iterator

from rez.config import Section, _copied, config
from rez.exceptions import RezPluginError

_HOSTED = ("command", "release_hook", "build_system")
_KINDS = (*_HOSTED, "shell", "release_vcs", "package_repository", "build_process")


def extend_path(path: list[str], name: str) -> list[str]:
    """The folders of all plug-ins of the kind that `name`, such as "rezplugins.command", stands for."""
    folders = [os.path.join(root, *name.split(".")) for root in _roots()]
    return list(dict.fromkeys([*filter(os.path.isdir, folders), *path]))


def _roots() -> list[str]:
    installed = [
        os.path.join(folder, name)
        for folder in sys.path if os.path.isdir(folder) and os.access(folder, os.R_OK)
        for name in sorted(os.listdir(folder))
        if os.path.isfile(os.path.join(folder, name, "rezplugins", "__init__.py"))
    ]
    return [os.path.abspath(each) for each in config.plugin_path] + installed


def _entry_points(kind: str) -> list[Any]:
    if sys.version_info < (3, 8):
        return []
    found: Any = importlib.import_module("importlib.metadata").entry_points()
    group = f"rez.plugins.{kind}"
    return list(found.select(group=group) if hasattr(found, "select") else found.get(group, ()))


def _lay_under(settings: Any, defaults: dict[str, Any]) -> Any:
    for key, value in defaults.items():
        if key not in settings:
            settings[key] = _copied(value, Section)
        elif isinstance(value, dict) and isinstance(settings[key], dict):
            _lay_under(settings[key], value)
    return settings


def _read_defaults(folder: str) -> dict[str, Any]:
    file = os.path.join(folder, "rezconfig")
    if os.path.isfile(f"{file}.py"):
        names = runpy.run_path(f"{file}.py").items()
        data = (dict, list, str, int, float, type(None))
        return {key: value for key, value in names if not key.startswith("_") and isinstance(value, data)}
    if not os.path.isfile(file):
        return {}
    from rez._transport import call

    return dict(call("plugins.defaults", {"file": file}) or {})


def _describe(error: BaseException) -> str:
    """With the last line of the site's own code that it passed through."""
    import traceback

    ours = (os.path.dirname(os.path.dirname(__file__)), os.path.dirname(os.__file__) + os.sep, "<")
    frames = [
        each for each in traceback.extract_tb(error.__traceback__)
        if "-packages" in each.filename or not each.filename.startswith(ours)
    ]
    place = f"{frames[-1].filename}, line {frames[-1].lineno}: " if frames else ""
    return f"{place}{type(error).__name__}: {error}"


class _Kind:
    """The plug-ins of one kind. Each is imported when it is first wanted, so a broken one harms no other."""

    def __init__(self, kind: str) -> None:
        self.kind = kind
        self.folders = extend_path([], f"rezplugins.{kind}")
        self.places: dict[str, str] = {}
        self.points: dict[str, Any] = {}
        self.loaded: dict[str, tuple[Any, ModuleType]] = {}
        self.defaults: dict[str, Any] = {}
        for folder in self.folders:
            for _, name, _ in pkgutil.iter_modules([folder]):
                if not name.startswith("_") and name != "rezconfig":
                    self.places.setdefault(name, os.path.join(folder, name))
        for point in _entry_points(kind):
            if point.name not in self.places:
                self.places[point.name] = f"the entry point {point.value}"
                self.points[point.name] = point

    def _import(self, name: str) -> Any:
        if name in self.points:
            return self.points[name].load()
        for package in ("rezplugins", f"rezplugins.{self.kind}"):
            module = sys.modules.setdefault(package, ModuleType(package))
            module.__path__ = extend_path([], package)
        return importlib.import_module(f"rezplugins.{self.kind}.{name}")

    def load(self, name: str) -> tuple[Any, ModuleType]:
        if name in self.loaded:
            return self.loaded[name]
        if name not in self.places:
            raise RezPluginError(f"there is no {self.kind} plug-in called {name!r}")
        if self.kind not in _HOSTED:
            raise RezPluginError(f"reeve does not run {self.kind} plug-ins, such as {name!r}")
        config.debug_printer("plugins")(f"loading the {self.kind} plug-in {name} from {self.places[name]}")
        try:
            module = self._import(name)
            for folder in (*self.folders, *([os.path.dirname(module.__file__)] if name in self.points else [])):
                _lay_under(self.defaults, _read_defaults(folder))
            self.settings_in(config)
            plugin = module.register_plugin()
            if plugin is None:
                raise RezPluginError("its register_plugin gave no class")
        except Exception as error:
            raise RezPluginError(f"the {self.kind} plug-in {name!r} does not load: {_describe(error)}") from None
        self.loaded[name] = (plugin, module)
        return self.loaded[name]

    def settings_in(self, settings: Any) -> Any:
        """Lays the defaults under the settings of this kind, and gives those."""
        return _copied(_lay_under(settings.plugins.setdefault(self.kind, Section()), self.defaults), Section)

    def failures(self) -> Iterator[tuple[str, str]]:
        for name in self.places:
            try:
                self.load(name)
            except RezPluginError as error:
                yield name, str(error)


class RezPluginManager:
    """It knows only a site's own plug-ins. What reeve has built in is not written in Python."""

    def __init__(self) -> None:
        self._kinds: dict[tuple[str, ...], _Kind] = {}

    def _kind(self, plugin_type: str) -> _Kind:
        if plugin_type not in _KINDS:
            raise RezPluginError(f"there is no kind of plug-in called {plugin_type!r}")
        key = (plugin_type, *config.plugin_path)
        if key not in self._kinds:
            self._kinds[key] = _Kind(plugin_type)
        return self._kinds[key]

    def get_plugin_types(self) -> list[str]:
        return list(_KINDS)

    def get_plugins(self, plugin_type: str) -> list[str]:
        failed = dict(self.get_failed_plugins(plugin_type))
        return [name for name in self._kind(plugin_type).places if name not in failed]

    def get_failed_plugins(self, plugin_type: str) -> list[tuple[str, str]]:
        return list(self._kind(plugin_type).failures())

    def get_plugin_class(self, plugin_type: str, plugin_name: str) -> Any:
        return self._kind(plugin_type).load(plugin_name)[0]

    def get_plugin_module(self, plugin_type: str, plugin_name: str) -> ModuleType:
        return self._kind(plugin_type).load(plugin_name)[1]

    def get_plugin_config_data(self, plugin_type: str) -> dict[str, Any]:
        self.get_plugins(plugin_type)
        return self._kind(plugin_type).defaults

    def create_instance(self, plugin_type: str, plugin_name: str, **instance_kwargs: Any) -> Any:
        return self.get_plugin_class(plugin_type, plugin_name)(**instance_kwargs)

    def get_summary_string(self) -> str:
        lines = []
        for kind in _KINDS:
            failed = dict(self.get_failed_plugins(kind))
            lines += [f"{kind} {name}: {failed.get(name, place)}" for name, place in self._kind(kind).places.items()]
        return "\n".join(lines)


plugin_manager = RezPluginManager()

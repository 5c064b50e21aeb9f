"""The base class of a plug-in that builds packages."""
from __future__ import annotations

from typing import Any, Sequence

from rez._transport import call
from rez.build_process import BuildType
from rez.config import Section
from rez.exceptions import BuildSystemError
from rez.packages import get_developer_package
from rez.plugin_managers import plugin_manager
from rez.rex import literal

BuildResult = dict

# What the command line adds to a build's variables.
_added_variables: dict[str, str] = {}


class _Installed:
    """A developer's variant, with the root that it is to have."""

    def __init__(self, variant: Any, root: str | None) -> None:
        self._variant = variant
        self.root = root or variant.root

    def __getattr__(self, name: str) -> Any:
        return getattr(self._variant, name)


class BuildSystem:
    def __init__(
        self, working_dir: str, opts: Any = None, package: Any = None, write_build_scripts: bool = False,
        verbose: bool = False, build_args: Sequence[str] = (), child_build_args: Sequence[str] = (),
    ) -> None:
        self.working_dir = working_dir
        self.opts = opts
        self.package = package or get_developer_package(working_dir)
        self.write_build_scripts = write_build_scripts
        self.verbose = verbose
        self.build_args = list(build_args)
        self.child_build_args = list(child_build_args)
        plugin_manager._kind("build_system").settings_in(self.package.config)

    @classmethod
    def name(cls) -> str:
        raise NotImplementedError(f"{cls.__name__} needs a name()")

    @classmethod
    def is_valid_root(cls, path: str, package: Any = None) -> bool:
        raise NotImplementedError(f"{cls.__name__} needs an is_valid_root()")

    @classmethod
    def child_build_system(cls) -> str | None:
        """The build system whose files this one writes, and which is therefore no rival."""
        return None

    @classmethod
    def bind_cli(cls, parser: Any, group: Any) -> None:
        """May add options, whose values are then in `opts`."""

    def build(
        self, context: Any, variant: Any, build_path: str, install_path: str, install: bool = False,
        build_type: BuildType = BuildType.local,
    ) -> dict[str, Any]:
        """Gives a dict with `success`."""
        raise NotImplementedError(f"{type(self).__name__} needs a build()")

    @classmethod
    def set_standard_vars(
        cls, executor: Any, context: Any, variant: Any, build_type: BuildType, install: bool, build_path: str,
        install_path: str | None = None,
    ) -> None:
        package = variant.parent
        variables = call("build.variables", {
            "file": package.filepath,
            "data": {"name": package.name, "version": str(package.version), "description": package.description or ""},
            "index": variant.index,
            "key": [str(each) for each in variant.variant_requires],
            "subpath": variant.subpath or "",
            "buildPath": build_path,
            "installPath": install_path or "",
            "install": bool(install),
            "type": build_type.name,
            "threads": package.config.build_thread_count,
            "request": [str(each) for each in context.requested_packages(True)],
        })
        for name, value in {**variables, **_added_variables}.items():
            executor.env[name] = literal(value)

    @classmethod
    def add_pre_build_commands(
        cls, executor: Any, variant: Any, build_type: BuildType, install: bool, build_path: str,
        install_path: str | None = None,
    ) -> None:
        code = variant.pre_build_commands
        if not code:
            return
        build = Section(build_type=build_type.name, install=install, build_path=build_path, install_path=install_path)
        with executor.reset_globals():
            executor.bind("this", _Installed(variant, install_path))
            executor.bind("build", build)
            executor.execute_code(code)

    @classmethod
    def add_standard_build_actions(
        cls, executor: Any, context: Any, variant: Any, build_type: BuildType, install: bool, build_path: str,
        install_path: str | None = None,
    ) -> None:
        cls.set_standard_vars(executor, context, variant, build_type, install, build_path, install_path)
        cls.add_pre_build_commands(executor, variant, build_type, install, build_path, install_path)


def get_buildsys_types() -> list[str]:
    return plugin_manager.get_plugins("build_system")


def _claiming(working_dir: str, package: Any) -> dict[str, Any]:
    classes = {name: plugin_manager.get_plugin_class("build_system", name) for name in get_buildsys_types()}
    valid = {name: each for name, each in classes.items() if each.is_valid_root(working_dir, package=package)}
    children = [each.child_build_system() for each in valid.values()]
    return {name: each for name, each in valid.items() if name not in children}


def get_valid_build_systems(working_dir: str, package: Any = None) -> list[Any]:
    """Only plug-ins are among them."""
    package = package or get_developer_package(working_dir)
    named = getattr(package, "build_system", None)
    if named:
        return [plugin_manager.get_plugin_class("build_system", named)]
    return list(_claiming(working_dir, package).values())


def create_build_system(working_dir: str, buildsys_type: str | None = None, package: Any = None, **more: Any) -> Any:
    if buildsys_type:
        found = [plugin_manager.get_plugin_class("build_system", buildsys_type)]
    else:
        found = get_valid_build_systems(working_dir, package)
    if len(found) != 1:
        raise BuildSystemError(
            f"{len(found)} plug-ins can build {working_dir}. reeve's own build systems run only in `reeve build`"
        )
    return found[0](working_dir, package=package, **more)

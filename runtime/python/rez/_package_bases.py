"""What families, packages and variants share. Every launch with Python commands imports it, so it imports little."""
from __future__ import annotations

from rez._transport import call, remember
from rez._values import decode, overlaid
from rez.config import Config, config
from rez.version import Version

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from rez._package_classes import Package
    from rez.package_repository import PackageRepository
    from rez.package_resources import Resource, ResourceHandle
    from rez.version import Requirement

REQUIREMENT_LISTS = ("requires", "build_requires", "private_build_requires")
PHASES = ("pre_commands", "commands", "post_commands", "pre_build_commands", "pre_test_commands")
# These may differ between variants, so their @late functions get the variant as `this`; others get the package.
VARIANT_ATTRIBUTES = ("build_requires", "private_build_requires", "tools", "help")
OPTIONAL_ATTRIBUTES = frozenset({
    *REQUIREMENT_LISTS, *PHASES, "authors", "cachable", "changelog", "description", "has_plugins", "hashed_variants",
    "help", "plugin_for", "previous_revision", "previous_version", "release_message", "relocatable", "revision",
    "tests", "timestamp", "tools", "uuid", "variants", "vcs",
})


def requests_in(texts: list[Any]) -> list[Requirement]:
    from rez.utils.formatting import PackageRequest

    return [PackageRequest(str(text)) for text in texts]


def _with_requests(test: Any) -> Any:
    has_list = isinstance(test, dict) and isinstance(test.get("requires"), list)
    return {**test, "requires": requests_in(test["requires"])} if has_list else test


def typed(name: str, value: Any) -> Any:
    """A standard attribute in the form that callers know."""
    if value is None:
        return None
    if name in REQUIREMENT_LISTS:
        return requests_in(value)
    if name == "variants":
        return [requests_in(variant) for variant in value]
    if name == "tests" and isinstance(value, dict):
        return {key: _with_requests(test) for key, test in value.items()}
    if name == "previous_version":
        return Version(str(value))
    if name == "description" and isinstance(value, str):
        import textwrap

        return textwrap.dedent(value).strip()
    if name in PHASES and isinstance(value, (str, list)):
        from rez.utils.sourcecode import SourceCode

        return SourceCode(value if isinstance(value, str) else "\n".join(value))
    return value


def failure(kind: str, message: str) -> Exception:
    from rez import exceptions

    error: Exception = getattr(exceptions, kind)(message)
    return error


class PackageConfig(Config):
    """A package's own `config` over the site's settings."""

    def __init__(self, package: Package, own: dict[str, Any]) -> None:
        super().__init__()
        vars(self).update(_package=package, _own=own)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if name in self._overrides:
            return self._overrides[name]
        if name not in self._own:
            return getattr(config, name)
        return overlaid(None, self._package._setting(name, self._own[name]))

    @property
    def data(self) -> dict[str, Any]:
        return {**config.data, **{name: getattr(self, name) for name in [*self._own, *self._overrides]}}


class PackageRepositoryResourceWrapper:
    """`_facts` is reeve's description. A definition's own names may begin with one underscore, as `_data` does."""

    _kind: str
    _facts: dict[str, Any]

    def __init__(self, resource: Resource, context: Any = None) -> None:
        self._start(resource.wrapper._facts, context)

    def _start(self, facts: dict[str, Any], context: Any) -> None:
        self._facts = facts

    @classmethod
    def _from_wire(cls, description: dict[str, Any], context: Any = None) -> Any:
        remember(description.pop("answers", ()))
        made = cls.__new__(cls)
        made._start(description, context)
        return made

    def _ref(self) -> dict[str, Any]:
        return {key: self._facts[key] for key in ("location", "name", "version", "developer") if key in self._facts}

    def _identity(self) -> tuple[object, ...]:
        index = self._facts["index"] if self._kind == "variant" else None
        return (self._kind, self._facts["location"], self.name, self._facts.get("version"), index)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PackageRepositoryResourceWrapper) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.resource!r})"

    @property
    def name(self) -> str:
        return str(self._facts["name"])

    @property
    def repository(self) -> PackageRepository:
        from rez.package_repository import package_repository_manager

        return package_repository_manager.get_repository(self._facts["location"])

    @property
    def resource(self) -> Resource:
        from rez.package_resources import resource_of

        return resource_of(self)

    @property
    def handle(self) -> ResourceHandle:
        return self.resource.handle

    def format(self, s: str) -> str:
        """Fills in `{attribute}`, and leaves a field that is no attribute as it is."""
        import re

        def filled(field: re.Match[str]) -> str:
            if not field[1]:
                return field[0][0]
            return field[0].format(**{field[1]: getattr(self, field[1])}) if hasattr(self, field[1]) else field[0]

        return re.sub(r"\{\{|\}\}|\{([A-Za-z_]\w*)[^{}]*\}", filled, s)


class PackageBaseResourceWrapper(PackageRepositoryResourceWrapper):
    keys: frozenset[str]
    context: Any
    _worked_out: dict[str, Any]

    def _start(self, facts: dict[str, Any], context: Any) -> None:
        self._facts = facts
        self.set_context(context)

    def set_context(self, context: Any) -> None:
        self.context = context
        self._worked_out = {}

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__") or "_worked_out" not in vars(self):
            raise AttributeError(name)
        if name not in self._worked_out:
            self._worked_out[name] = self._attribute(name)
        return self._worked_out[name]

    def _attribute(self, name: str) -> Any:
        raise NotImplementedError

    def _late_value(self, name: str) -> Any:
        context = None if self.context is None else self.context._wire()
        return decode(call("package.late", {**self._ref(), "attribute": name, "context": context}))

    def _qualified(self) -> str:
        return "-".join(filter(None, (self.name, self._facts["version"])))

    @property
    def version(self) -> Any:
        return Version.known(self._facts["version"])

    @property
    def base(self) -> str | None:
        return self._facts["base"]  # type: ignore[no-any-return]

    @property
    def is_local(self) -> bool:
        return bool(self._facts["is_local"])

    def print_info(
        self, buf: Any = None, format_: Any = None, skip_attributes: list[str] | None = None,
        include_release: bool = False,
    ) -> None:
        """`format_` is a FileFormat, and YAML if none is given."""
        text = call("package.print", {
            **self._ref(), "format": getattr(format_, "name", format_ or "yaml"), "release": bool(include_release),
            "skip": list(skip_attributes or ()),
        })
        print(text, end="", file=buf)

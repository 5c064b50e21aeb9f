"""A context as data: the fields of its `.rxt` file, and its variants."""
from __future__ import annotations

import copy
import json
import os
from importlib import import_module
from typing import IO, Any, Iterable, TypeVar

from rez._transport import call
from rez.exceptions import ResolvedContextError
from rez.packages import Variant
from rez.resolver import ResolverStatus
from rez.version import Requirement

Self = TypeVar("Self", bound="ContextData")


def requests_of(texts: Iterable[str]) -> list[Any]:
    return list(map(import_module("rez.utils.formatting").PackageRequest, texts))


def _field(key: str) -> Any:
    def assign(context: ContextData, value: object) -> None:
        context._rxt[key] = value

    return property(lambda context: context._rxt[key], assign)


class ContextData:
    serialize_version = (4, 9)

    append_sys_path = _field("append_sys_path")
    arch = _field("arch")
    building = _field("building")
    caching = _field("caching")
    created = _field("created")
    failure_description = _field("failure_description")
    from_cache = _field("from_cache")
    graph_string = _field("graph")
    host = _field("host")
    load_time = _field("load_time")
    num_loaded_packages = _field("num_loaded_packages")
    os = _field("os")
    package_cache_async = _field("package_cache_async")
    package_caching = _field("package_caching")
    package_paths = _field("package_paths")
    parent_suite_path = _field("parent_suite_path")
    platform = _field("platform")
    requested_timestamp = _field("requested_timestamp")
    rez_path = _field("rez_path")
    rez_version = _field("rez_version")
    solve_time = _field("solve_time")
    suite_context_name = _field("suite_context_name")
    testing = _field("testing")
    timestamp = _field("timestamp")
    user = _field("user")

    load_path: str | None = None
    verbosity = 0

    def _adopt(self, description: dict[str, Any]) -> None:
        self._rxt: dict[str, Any] = description["rxt"]
        self._bundle = description["bundle"]
        self._descriptions = description["variants"]
        self._variants: list[Any] | None = None

    @classmethod
    def _from_wire(cls: type[Self], description: dict[str, Any]) -> Self:
        context = cls.__new__(cls)
        context._adopt(description)
        return context

    def _wire(self, with_graph: bool = True) -> dict[str, Any]:
        rxt = self._rxt if with_graph else {**self._rxt, "graph": None}
        return {"rxt": rxt, "file": self.load_path, "bundle": self._bundle}

    def _require_solved(self) -> None:
        if not self.success:
            raise ResolvedContextError(f"the context has no resolve: {self.failure_description}")

    @property
    def status(self) -> ResolverStatus:
        return ResolverStatus[self._rxt["status"]]

    @property
    def success(self) -> bool:
        return self.status is ResolverStatus.solved

    @property
    def has_graph(self) -> bool:
        return bool(self.graph_string)

    @property
    def implicit_packages(self) -> list[Any]:
        return requests_of(self._rxt["implicit_packages"])

    def requested_packages(self, include_implicit: bool = False) -> list[Any]:
        return requests_of(self._rxt["package_requests"]) + (self.implicit_packages if include_implicit else [])

    def _resolved(self) -> list[Any]:
        if self._variants is None:
            self._variants = [Variant._from_wire(each, self) for each in self._descriptions]
        return self._variants

    @property
    def resolved_packages(self) -> list[Any] | None:
        return self._resolved() if self.success else None

    @property
    def resolved_ephemerals(self) -> list[Requirement] | None:
        return list(map(Requirement, self._rxt["resolved_ephemerals"])) if self.success else None

    @property
    def provided_packages(self) -> list[dict[str, Any]]:
        """Not in rez: the versions that packages stand for, each with a `name`, a `version` and its providers `by`."""
        return copy.deepcopy(list(self._rxt.get("reeve_provided", ())))

    @property
    def package_filter(self) -> Any:
        return import_module("rez.package_filter").PackageFilterList.from_pod(self._rxt["package_filter"])

    @property
    def package_orderers(self) -> Any:
        pods = self._rxt["package_orderers"] or []
        return import_module("rez.package_order").PackageOrderList.from_pod(pods)

    def get_resolved_package(self, name: str) -> Any:
        return next((variant for variant in self._resolved() if variant.name == name), None)

    def get_resolve_as_exact_requests(self) -> list[Any]:
        self._require_solved()
        return requests_of(f"{each['name']}=={each['version']}" for each in self._descriptions)

    def set_load_path(self, path: str | None) -> None:
        self.load_path = path

    def copy(self: Self) -> Self:
        twin = copy.copy(self)
        twin._rxt = copy.deepcopy(self._rxt)
        twin._variants = None
        return twin

    def _identity(self) -> tuple[Any, ...]:
        places = tuple((each["location"], each["name"], each["version"], each["index"]) for each in self._descriptions)
        return (*self._rxt["package_requests"], *self._rxt["implicit_packages"], self.success, places)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ContextData) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __str__(self) -> str:
        text = " ".join(self._rxt["package_requests"] + self._rxt["implicit_packages"])
        if self.success:
            text += " ==> " + " ".join(variant.qualified_name for variant in self._resolved())
        return f"{self.status.name}({text})"

    def to_dict(self, fields: Iterable[str] | None = None) -> dict[str, Any]:
        wanted = self._rxt if fields is None else set(fields)
        return copy.deepcopy({key: value for key, value in self._rxt.items() if key in wanted})

    @classmethod
    def from_dict(cls: type[Self], d: dict[str, Any], identifier_str: str | None = None) -> Self:
        return cls._from_wire(call("context.read", {"context": {"rxt": d, "file": identifier_str}}))

    def write_to_buffer(self, buf: IO[str]) -> None:
        buf.write(json.dumps(self._rxt, indent=4) + "\n")

    @classmethod
    def read_from_buffer(cls: type[Self], buf: IO[str], identifier_str: str | None = None) -> Self:
        try:
            fields = json.load(buf)
        except ValueError as error:
            raise ResolvedContextError(f"{identifier_str or 'the text'} is not a context: {error}") from None
        return cls.from_dict(fields, identifier_str)

    def save(self, path: str) -> None:
        with open(path, "w", encoding="utf-8") as file:
            self.write_to_buffer(file)

    @classmethod
    def load(cls: type[Self], path: str) -> Self:
        # A file that cannot be reached is an OSError, which callers expect.
        os.stat(path)
        context = cls._from_wire(call("context.load", {"path": os.path.abspath(path)}))
        context.load_path = os.path.abspath(path)
        return context

    @classmethod
    def get_current(cls: type[Self]) -> Self | None:
        path = os.environ.get("REZ_RXT_FILE")
        return cls.load(path) if path and os.path.exists(path) else None

    def is_current(self) -> bool:
        current = os.environ.get("REZ_RXT_FILE")
        if not self.load_path or not current:
            return False
        return os.path.realpath(self.load_path) == os.path.realpath(current)

    def validate(self) -> None:
        self._require_solved()
        for each in call("context.read", {"context": self._wire(with_graph=False)})["variants"]:
            for fault in each.get("faults", {}).values():
                raise ResolvedContextError(fault)

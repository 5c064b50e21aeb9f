"""Resolving a request, and asking about the result."""
from __future__ import annotations

import os
import sys
from functools import partial
from importlib import import_module
from operator import attrgetter
from typing import IO, Any, Callable, Iterable

from rez._context_data import requests_of
from rez._context_launch import ContextLaunch, given
from rez._transport import call
from rez.exceptions import ResolvedContextError
from rez.packages import Package
from rez.resolver import ResolverStatus as ResolverStatus  # noqa: F401 (clients import it from here)
from rez.solver import SolverCallbackReturn as SolverCallbackReturn, SolverState


def _verdict(callback: Callable[[SolverState], Any], choices: int, dead_ends: int) -> dict[str, Any] | None:
    action, reason = callback(SolverState(choices, dead_ends))
    if action is SolverCallbackReturn.keep_going:
        return None
    return {"failed": action is SolverCallbackReturn.fail, "reason": reason or "the callback stopped the search"}


def _filter_pods(package_filter: Any) -> list[Any] | None:
    if package_filter is None:
        # Rules that a script has added to the singleton count, and it can have added some only after this import.
        filters = sys.modules.get("rez.package_filter")
        return _filter_pods(filters.PackageFilterList.singleton) if filters else None
    pod = package_filter.to_pod()
    return pod if isinstance(pod, list) else [pod]


class ResolvedContext(ContextLaunch):
    """A conflict gives a context whose `success` is false. A family or a version that does not exist raises."""

    def __init__(
        self, package_requests: Iterable[Any], verbosity: int = 0, timestamp: float | None = None,
        building: bool = False, testing: bool = False, caching: bool | None = None,
        package_paths: Iterable[str] | None = None, package_filter: Any = None, package_orderers: Any = None,
        max_fails: int = -1, add_implicit_packages: bool = True, time_limit: float = -1,
        callback: Callable[[SolverState], Any] | None = None, package_load_callback: Callable[[Any], Any] | None = None,
        buf: IO[str] | None = None, suppress_passive: bool = False, print_stats: bool = False,
        package_caching: bool | None = None, package_cache_async: bool | None = None,
    ) -> None:
        def loading(descriptions: list[Any]) -> None:
            for each in descriptions:
                if package_load_callback:
                    package_load_callback(Package._from_wire(each))

        callbacks: dict[str, Callable[..., Any]] = {}
        if callback:
            callbacks["progress"] = partial(_verdict, callback)
        if package_load_callback:
            callbacks["loading"] = loading
        if verbosity or print_stats:
            callbacks["report"] = (buf or sys.stdout).write
        params = given(
            request=list(map(str, package_requests)),
            paths=None if package_paths is None else list(dict.fromkeys(map(str, package_paths))),
            filters=_filter_pods(package_filter),
            time=str(int(timestamp)) if timestamp else None,
            noImplicit=not add_implicit_packages,
            building=bool(building),
            testing=bool(testing),
            noCache=caching is not None and not caching,
            maxFails=None if max_fails == -1 else max_fails,
            timeLimit=None if time_limit == -1 else time_limit,
            verbosity=int(verbosity),
            noPassive=bool(suppress_passive),
            stats=bool(print_stats),
            packageCaching=package_caching,
            packageCacheMode={None: None, True: "async", False: "sync"}[package_cache_async],
            callbacks=list(callbacks),
        )
        # A process that has not imported that module has registered no orderer.
        if package_orderers is not None or "rez.package_order" in sys.modules:
            params["orderers"], ordering = import_module("rez.package_order")._to_wire(package_orderers)
            callbacks.update(ordering)
        self.verbosity = verbosity
        self._adopt(call("context.resolve", params, callbacks))

    def _ask(self, op: str, **params: Any) -> Any:
        return call(op, {"context": self._wire(with_graph=False), **params})

    def get_patched_request(
        self, package_requests: Iterable[Any] | None = None, package_subtractions: Iterable[str] | None = None,
        strict: bool = False, rank: int = 0,
    ) -> list[Any]:
        if strict or rank > 1:
            self._require_solved()
        changes = [*map(str, package_requests or ()), *(f"^{name}" for name in package_subtractions or ())]
        return requests_of(self._ask("context.patch", changes=changes, strict=bool(strict), rank=rank))

    def get_key(self, key: str, request_only: bool = False) -> dict[str, tuple[Any, Any]]:
        """By package name, the variant and its value, where that is not None."""
        self._require_solved()
        requested = {each.name for each in self.requested_packages() if not each.conflict} if request_only else None
        values = [
            (variant, getattr(variant, key, None))
            for variant in self._resolved() if requested is None or variant.name in requested
        ]
        return {variant.name: (variant, value) for variant, value in values if value is not None}

    def get_tools(self, request_only: bool = False) -> dict[str, tuple[Any, Any]]:
        return self.get_key("tools", request_only)

    def get_tool_variants(self, tool_name: str) -> set[Any]:
        return {variant for variant, tools in self.get_tools().values() if tool_name in tools}

    def get_conflicting_tools(self, request_only: bool = False) -> dict[str, set[Any]]:
        owners: dict[str, set[Any]] = {}
        for variant, tools in self.get_tools(request_only).values():
            for tool in tools:
                owners.setdefault(tool, set()).add(variant)
        return {tool: variants for tool, variants in owners.items() if len(variants) > 1}

    def get_resolve_diff(self, other: ResolvedContext) -> dict[str, Any]:
        """A newer or older package comes with every version from this context's to the other's."""
        for context in (self, other):
            context._require_solved()
        if self.package_paths != other.package_paths:
            raise ResolvedContextError(
                f"the contexts have different search paths: {self.package_paths} and {other.package_paths}"
            )
        before = {variant.name: variant.parent for variant in self._resolved()}
        after = {variant.name: variant.parent for variant in other._resolved()}
        diff: dict[str, Any] = {
            "newer_packages": {},
            "older_packages": {},
            "added_packages": {after[name] for name in after.keys() - before.keys()},
            "removed_packages": {before[name] for name in before.keys() - after.keys()},
        }
        for name in (name for name in before if name in after and before[name].version != after[name].version):
            low, high = sorted([before[name].version, after[name].version])
            is_older = low == after[name].version
            between = import_module("rez.packages").iter_packages(name, f"{low}..{high}", self.package_paths)
            steps = sorted(between, key=attrgetter("version"), reverse=is_older)
            diff["older_packages" if is_older else "newer_packages"][name] = steps
        return {key: value for key, value in diff.items() if value}

    def print_resolve_diff(self, other: ResolvedContext, heading: Any = None) -> None:
        """`heading` is a pair of titles, or True for the contexts' files."""
        if heading is True:
            heading = self.load_path and other.load_path and [os.path.basename(self.load_path),
                                                              os.path.basename(other.load_path)]
        titles = list(heading or ("a", "b"))
        lines = self._ask("context.compare", other=other._wire(with_graph=False), headings=titles)
        for line in lines if heading else lines[2:]:
            print(line)

    def print_info(
        self, buf: IO[str] | None = None, verbosity: int = 0, source_order: bool = False,
        show_resolved_uris: bool = False,
    ) -> None:
        view = {"verbose": bool(verbosity), "sourceOrder": bool(source_order), "uris": bool(show_resolved_uris)}
        print(self._ask("context.summary", **view), file=buf)

    def print_tools(self, buf: IO[str] | None = None) -> None:
        self._require_solved()
        print(self._ask("context.toolTable"), end="", file=buf)

    def _graph(self, as_dot: bool, dependencies_only: bool) -> Any:
        from rez.utils.graph_utils import Graph

        description = call("context.graph", {"context": self._wire(), "dependenciesOnly": dependencies_only})
        return description["dot"] if as_dot else Graph(description)

    def graph(self, as_dot: bool = False) -> Any:
        return self._graph(as_dot, False) if self.has_graph else None

    def get_dependency_graph(self, as_dot: bool = False) -> Any:
        self._require_solved()
        return self._graph(as_dot, True)

    def retargeted(
        self, package_paths: Iterable[str], package_names: Iterable[str] | None = None, skip_missing: bool = False
    ) -> ResolvedContext:
        """The same resolve, with its variants taken from other repositories."""
        self._require_solved()
        paths = list(package_paths)
        names = None if package_names is None else set(package_names)
        fields = self.to_dict()
        for variant, handle in zip(self._resolved(), fields["resolved_packages"]):
            if names is not None and variant.name not in names:
                continue
            twin = next(filter(None, (_twin_of(variant, path) for path in paths)), None)
            if twin:
                handle["variables"].update(location=twin._ref()["location"], index=twin.index)
            elif not skip_missing:
                raise ResolvedContextError(f"{variant.qualified_name} is in none of {', '.join(paths)}")
        return self.from_dict({**fields, "package_paths": paths})


def _twin_of(variant: Any, path: str) -> Any:
    package = import_module("rez.packages").get_package(variant.name, variant.version, [path])
    variants = package.iter_variants() if package else ()
    return next((each for each in variants if each.variant_requires == variant.variant_requires), None)

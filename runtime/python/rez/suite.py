"""Suites: named contexts, whose tools are offered from one folder."""
from __future__ import annotations

import copy
import os
from typing import IO, Any

from rez._transport import call
from rez.exceptions import ResolvedContextError, SuiteError
from rez.resolved_context import ResolvedContext
from rez.utils.logging_ import print_info


class Suite:
    def __init__(self) -> None:
        self.load_path: str | None = None
        # By name, as suite.yaml has them.
        self.contexts: dict[str, dict[str, Any]] = {}
        self._loaded: dict[str, ResolvedContext] = {}
        self._saved_path: str | None = None

    def __str__(self) -> str:
        return f"Suite({' '.join(self.context_names)})"

    @property
    def context_names(self) -> list[str]:
        return list(self.contexts)

    @property
    def tools_path(self) -> str | None:
        folder = self.load_path or self._saved_path
        return folder and os.path.join(folder, "bin")

    def activation_shell_code(self, shell: str | None = None) -> str:
        from rez.rex import RexExecutor
        from rez.shells import create_shell

        if not self.tools_path:
            raise SuiteError("the suite has no folder of tools yet\nhint: save it first")
        executor = RexExecutor(interpreter=create_shell(shell), parent_variables=["PATH"], shebang=False)
        executor.env.PATH.append(self.tools_path)
        return str(executor.get_output()).strip()

    def _member(self, name: str) -> dict[str, Any]:
        if name not in self.contexts:
            raise SuiteError(f"the suite has no context {name!r}\nhint: it has {', '.join(self.contexts) or 'none'}")
        return self.contexts[name]

    def _wire(self) -> dict[str, Any]:
        contexts = {name: self.context(name)._wire() for name in self.contexts}
        return {"data": self.to_dict(), "folder": self.load_path, "contexts": contexts}

    def _next_priority(self) -> int:
        return 1 + max((int(member["priority"]) for member in self.contexts.values()), default=0)

    def context(self, name: str) -> ResolvedContext:
        self._member(name)
        if name not in self._loaded:
            if not self.load_path:
                raise SuiteError(f"the suite has no folder to read the context {name!r} from\nhint: use Suite.load")
            context = ResolvedContext.load(os.path.join(self.load_path, "contexts", f"{name}.rxt"))
            context.parent_suite_path = self.load_path
            context.suite_context_name = name
            self._loaded[name] = context
        return self._loaded[name]

    def add_context(self, name: str, context: ResolvedContext, prefix_char: str | None = None) -> None:
        if name in self.contexts:
            raise SuiteError(f"{name!r} is in the suite already\nhint: remove it first, or give another name")
        if not context.success:
            raise SuiteError(f"the context {name!r} has no resolve: {context.failure_description}")
        self.contexts[name] = {
            "name": name, "tool_aliases": {}, "hidden_tools": set(), "priority": self._next_priority(),
            "prefix_char": prefix_char,
        }
        self._loaded[name] = context.copy()

    def remove_context(self, name: str) -> None:
        self._member(name)
        del self.contexts[name]
        self._loaded.pop(name, None)

    def find_contexts(self, in_request: object = None, in_resolve: object = None) -> list[str]:
        return list(call("suite.find", {"suite": self._wire(), "inRequest": in_request, "inResolve": in_resolve}))

    def set_context_prefix(self, name: str, prefix: str) -> None:
        self._member(name)["prefix"] = prefix

    def remove_context_prefix(self, name: str) -> None:
        self.set_context_prefix(name, "")

    def set_context_suffix(self, name: str, suffix: str) -> None:
        self._member(name)["suffix"] = suffix

    def remove_context_suffix(self, name: str) -> None:
        self.set_context_suffix(name, "")

    def bump_context(self, name: str) -> None:
        """Makes its tools win over those of all other contexts."""
        self._member(name)["priority"] = self._next_priority()

    def _member_with(self, name: str, tool: str) -> dict[str, Any]:
        tools = [each for _, names in self.context(name).get_tools(request_only=True).values() for each in names]
        if tool not in tools:
            raise SuiteError(f"the context {name} has no tool {tool!r}\nhint: it has {', '.join(tools) or 'none'}")
        return self._member(name)

    def hide_tool(self, context_name: str, tool_name: str) -> None:
        self._member_with(context_name, tool_name)["hidden_tools"].add(tool_name)

    def unhide_tool(self, context_name: str, tool_name: str) -> None:
        self._member(context_name)["hidden_tools"].discard(tool_name)

    def alias_tool(self, context_name: str, tool_name: str, tool_alias: str) -> None:
        aliases = self._member_with(context_name, tool_name)["tool_aliases"]
        if tool_name in aliases:
            raise SuiteError(f"{tool_name!r} has the alias {aliases[tool_name]!r} already\nhint: unalias it first")
        aliases[tool_name] = tool_alias

    def unalias_tool(self, context_name: str, tool_name: str) -> None:
        self._member(context_name)["tool_aliases"].pop(tool_name, None)

    def _tools(self) -> dict[str, list[dict[str, Any]]]:
        """By state. A tool that several packages of one context offer has a set of variants."""
        by_state: dict[str, list[dict[str, Any]]] = {"visible": [], "hidden": [], "overridden": []}
        shown: dict[tuple[str, str], dict[str, Any]] = {}
        for tool in call("suite.tools", {"suite": self._wire()}):
            variant = self.context(tool["context"]).get_resolved_package(tool["package"].partition("-")[0])
            entry = {
                "tool_name": tool["tool"], "tool_alias": tool["alias"], "context_name": tool["context"],
                "variant": variant,
            }
            key = (tool["context"], tool["alias"])
            if tool["state"] == "visible":
                shown[key] = entry
            if tool["state"] == "overridden" and key in shown:
                earlier = shown[key]["variant"]
                shown[key]["variant"] = {variant, *(earlier if isinstance(earlier, set) else [earlier])}
            else:
                by_state[tool["state"]].append(entry)
        return by_state

    def get_tools(self) -> dict[str, dict[str, Any]]:
        return {tool["tool_alias"]: tool for tool in self._tools()["visible"]}

    def get_hidden_tools(self) -> list[dict[str, Any]]:
        return self._tools()["hidden"]

    def get_tool_filepath(self, tool_alias: str) -> str | None:
        return os.path.join(self.tools_path, tool_alias) if self.tools_path and tool_alias in self.get_tools() else None

    def get_tool_context(self, tool_alias: str) -> str | None:
        return self.get_tools().get(tool_alias, {}).get("context_name")

    def get_conflicting_aliases(self) -> list[str]:
        return list(dict.fromkeys(tool["tool_alias"] for tool in self._tools()["overridden"]))

    def get_alias_conflicts(self, tool_alias: str) -> list[dict[str, Any]] | None:
        """The tools that lose the name to another."""
        return [tool for tool in self._tools()["overridden"] if tool["tool_alias"] == tool_alias] or None

    def validate(self) -> None:
        for name in self.contexts:
            try:
                self.context(name).validate()
            except (OSError, ResolvedContextError) as error:
                raise SuiteError(f"the context {name!r} is not usable: {error}") from None

    def to_dict(self) -> dict[str, Any]:
        return {"contexts": copy.deepcopy(self.contexts)}

    @classmethod
    def from_dict(cls, d: dict[str, Any]) -> Suite:
        suite = cls()
        suite.contexts = copy.deepcopy(d["contexts"])
        return suite

    def save(self, path: str, verbose: bool = False) -> None:
        """`path` must be new, or the folder that this suite was loaded from or last saved to."""
        folder = os.path.abspath(path)
        own = [os.path.realpath(each) for each in (self.load_path, self._saved_path) if each]
        params = {"suite": {**self._wire(), "folder": folder}, "replace": os.path.realpath(folder) in own}
        call("suite.save", params, writes=True)
        self._saved_path = folder
        if verbose:
            print_info("saved the suite in %s", folder)

    @classmethod
    def load(cls, path: str) -> Suite:
        os.stat(path)
        found = call("suite.load", {"path": path})
        suite = cls()
        suite.load_path = os.path.realpath(found["folder"])
        for member in found["members"]:
            suite.contexts[member["name"]] = {
                "name": member["name"], "tool_aliases": member["aliases"], "hidden_tools": set(member["hidden"]),
                "priority": member["priority"], "prefix_char": member["prefixChar"],
                **{key: member[key] for key in ("prefix", "suffix") if member[key]},
            }
        return suite

    @classmethod
    def visible_suite_paths(cls, paths: list[str] | None = None) -> list[str]:
        """The suites whose tools are on PATH, or among `paths`."""
        if paths is None:
            return list(call("status.suites", {}))
        folders = [os.path.dirname(path) for path in paths if os.path.isdir(path)]
        return [folder for folder in folders if os.path.isfile(os.path.join(folder, "suite.yaml"))]

    @classmethod
    def load_visible_suites(cls, paths: list[str] | None = None) -> list[Suite]:
        return [cls.load(path) for path in cls.visible_suite_paths(paths)]

    def _table(self, which: str, everything: bool, context_name: str | None = None) -> list[str]:
        params = {"suite": self._wire(), "context": context_name, "all": bool(everything)}
        return list(call("suite.describe", params)[which])

    def print_info(self, buf: IO[str] | None = None, verbose: bool = False) -> None:
        lines = ["", *self._table("contexts", True)] if verbose else [" ".join(sorted(self.contexts))]
        print(f"Suite contains {len(self.contexts)} contexts:", *lines, sep="\n", file=buf)

    def print_tools(self, buf: IO[str] | None = None, verbose: bool = False, context_name: str | None = None) -> None:
        if context_name:
            self._member(context_name)
        print(*self._table("tools", verbose, context_name), sep="\n", file=buf)

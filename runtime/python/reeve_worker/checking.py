"""Finds what would fail inside functions, by reading them. None of the code that is checked runs."""
from __future__ import annotations

import ast
import functools
import importlib
import os
from types import ModuleType
from typing import Any, Iterator

from .faults import describe_fault
from .packages import include_paths
from .sources import compile_string

# These run as a module, so `return` is an error in them.
COMMANDS = {"pre_commands", "commands", "post_commands", "pre_build_commands", "pre_test_commands"}
FORGIVING = {"ImportError", "ModuleNotFoundError", "AttributeError", "Exception", "BaseException"}


def _fault(problem: str, line: int | None, kind: str = "error") -> dict[str, Any]:
    return {"problem": problem, "line": line, "kind": kind}


@functools.lru_cache(maxsize=None)
def _lacking(dotted: str) -> str | None:
    """The shortest start of a name such as rez.config.config.quiet that reeve's own package does not have."""
    parts = dotted.split(".")
    owner: object = importlib.import_module("rez")
    for count, part in enumerate(parts[1:], 2):
        name = ".".join(parts[:count])
        if not isinstance(owner, ModuleType):
            return None if hasattr(owner, part) else name
        try:
            owner = getattr(owner, part) if hasattr(owner, part) else importlib.import_module(name)
        except ImportError:
            return name
    return None


def _forgives(handler: ast.ExceptHandler) -> bool:
    if any(isinstance(node, ast.Raise) for node in handler.body):
        return False
    return not handler.type or any(getattr(node, "id", None) in FORGIVING for node in ast.walk(handler.type))


def _unguarded(tree: ast.AST) -> Iterator[ast.AST]:
    """Leaves out what is tried with a way out, as code that serves several versions of rez does."""
    pending = [tree]
    while pending:
        node = pending.pop()
        yield node
        is_guarded = isinstance(node, ast.Try) and any(map(_forgives, node.handlers))
        skipped = getattr(node, "body") if is_guarded else ()
        pending.extend(child for child in ast.iter_child_nodes(node) if child not in skipped)


def _imports(node: ast.AST) -> Iterator[tuple[str, str, str]]:
    """For each imported thing: its full name, the name that is bound, and the full name of what that stands for."""
    if isinstance(node, ast.Import):
        for alias in node.names:
            first = alias.name.split(".")[0]
            yield alias.name, alias.asname or first, alias.name if alias.asname else first
    elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
        for alias in node.names:
            name = node.module if alias.name == "*" else f"{node.module}.{alias.name}"
            yield name, alias.asname or alias.name, name


def _dotted(node: ast.AST, meanings: dict[str, str]) -> str:
    if isinstance(node, ast.Attribute):
        return f"{_dotted(node.value, meanings)}.{node.attr}"
    return meanings.get(node.id, "") if isinstance(node, ast.Name) else ""


def _missing_names(tree: ast.AST) -> Iterator[dict[str, Any]]:
    nodes = list(_unguarded(tree))
    meanings: dict[str, str] = {}
    for node in nodes:
        bound = [(name, meaning) for _, name, meaning in _imports(node)]
        if isinstance(node, ast.arg):
            bound = [(node.arg, "")]
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            bound = [(node.id, "")]
        for name, meaning in bound:
            # A name with two meanings in one file is not followed.
            meanings[name] = meaning if meanings.get(name, meaning) == meaning else ""
    first_lines: dict[str, int] = {}
    for node in nodes:
        used = [name for name, _, _ in _imports(node)]
        if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Load):
            used = [_dotted(node, meanings)]
        for lacking in filter(None, (_lacking(name) for name in used if name.startswith("rez."))):
            line = getattr(node, "lineno")
            first_lines[lacking] = min(line, first_lines.get(lacking, line))
    for name, line in sorted(first_lines.items(), key=lambda item: item[1]):
        yield _fault(f"reeve does not offer {name}", line, "import")


def _included(tree: ast.AST) -> Iterator[tuple[str, int]]:
    for node in ast.walk(tree):
        for call in getattr(node, "decorator_list", ()):
            if isinstance(call, ast.Call) and getattr(call.func, "id", None) == "include":
                for argument in call.args:
                    if type(argument).__name__ in ("Constant", "Str"):
                        yield str(ast.literal_eval(argument)), call.lineno


def _parse(content: Any, file: str) -> ast.Module:
    tree = ast.parse(content, file)
    compile(tree, file, "exec", dont_inherit=True)
    return tree


@functools.lru_cache(maxsize=None)
def _module_faults(path: str) -> list[dict[str, Any]]:
    try:
        with open(path, "rb") as file:
            return list(_missing_names(_parse(file.read(), path)))
    except Exception as error:
        return [describe_fault(error, path)]


def _definition_faults(item: dict[str, Any], include_folder: str | None) -> Iterator[dict[str, Any]]:
    source = item["source"]
    tree = _parse(source["bytes"].encode("latin-1") if "bytes" in source else source["text"], source["file"])
    yield from _missing_names(tree)
    for name, line in _included(tree):
        paths = include_paths(item["base"], name, include_folder)
        path = next(filter(os.path.isfile, paths), None)
        if not path:
            yield _fault(f"@include({name!r}) needs {paths[0]}, which does not exist", line)
            continue
        for fault in _module_faults(path):
            yield {**fault, "problem": f"{path}, line {fault['line']}: {fault['problem']}", "line": line}
    for node in tree.body[:]:
        if isinstance(node, ast.FunctionDef) and node.name in COMMANDS:
            tree.body = node.body
            compile(tree, source["file"], "exec", dont_inherit=True)


def _faults(item: dict[str, Any], include_folder: str | None) -> Iterator[dict[str, Any]]:
    import textwrap

    try:
        if "data" not in item["source"]:
            yield from _definition_faults(item, include_folder)
        for code in item["strings"]:
            compile_string(code)
            for fault in _missing_names(ast.parse(textwrap.dedent(code))):
                yield {**fault, "problem": f"{fault['problem']} (at line {fault['line']} of the code)", "line": None}
    except Exception as error:
        yield describe_fault(error, item["source"]["file"])


def check(request: dict[str, Any]) -> list[list[dict[str, Any]]]:
    return [list(_faults(item, request["includeFolder"])) for item in request["items"]]

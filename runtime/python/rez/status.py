"""The context and the suites that this process runs in."""
from __future__ import annotations

import os
import subprocess
import sys
from importlib import import_module
from typing import IO, Any

from rez._installation import launcher
from rez._transport import call
from rez.resolved_context import ResolvedContext


def _print_status(arguments: list[str], buf: IO[str] | None) -> bool:
    ended = subprocess.run([launcher(), "status", *arguments], stdout=subprocess.PIPE, encoding="utf-8")
    (buf or sys.stdout).write(ended.stdout)
    return ended.returncode == 0 and bool(ended.stdout)


class Status:
    @property
    def context_file(self) -> str | None:
        return os.environ.get("REZ_RXT_FILE") or None

    @property
    def context(self) -> ResolvedContext | None:
        return ResolvedContext.get_current()

    @property
    def suites(self) -> list[Any]:
        return [import_module("rez.suite").Suite.load(path) for path in call("status.suites", {})]

    @property
    def parent_suite(self) -> Any:
        context = self.context
        path = context and context.parent_suite_path
        return import_module("rez.suite").Suite.load(path) if path else None

    @property
    def active_suite_context_name(self) -> str | None:
        context = self.context
        return context.suite_context_name if context else None

    def print_info(self, obj: str | None = None, buf: IO[str] | None = None) -> bool:
        return _print_status([obj] if obj else [], buf)

    def print_tools(self, pattern: str | None = None, buf: IO[str] | None = None) -> bool:
        return _print_status(["--tools", *([pattern] if pattern else [])], buf)


status = Status()

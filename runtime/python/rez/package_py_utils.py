"""Helpers for computing attributes while a definition loads."""
from __future__ import annotations

import subprocess

from rez._transport import Refusal, ask
from rez.exceptions import InvalidPackageError, PackageRequestError

__all__ = ["InvalidPackageError", "exec_command", "exec_python", "expand_requirement", "expand_requires"]


def expand_requirement(request: str, paths: list[str] | None = None) -> str:
    if "*" not in request:
        return request
    try:
        return str(ask("expand_requirement", request, *(paths or [])))
    except Refusal as refusal:
        raise PackageRequestError(str(refusal)) from None


def expand_requires(*requests: str | list[str]) -> list[str]:
    return [expand_requirement(text) for each in requests for text in ([each] if isinstance(each, str) else each)]


def exec_command(attr: str, cmd: list[str]) -> tuple[str, str]:
    done = subprocess.run(cmd, capture_output=True, text=True)
    if done.returncode:
        raise InvalidPackageError(f"the command for {attr} ended with status {done.returncode}: {done.stderr.strip()}")
    return done.stdout.strip(), done.stderr.strip()


def exec_python(attr: str, src: str | list[str], executable: str = "python") -> str:
    return exec_command(attr, [executable, "-c", src if isinstance(src, str) else "; ".join(src)])[0]

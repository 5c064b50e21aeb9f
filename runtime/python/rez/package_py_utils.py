"""Helpers for computing attributes while a definition loads."""
from __future__ import annotations

import os
import subprocess

from rez._transport import Refusal, ask
from rez.exceptions import InvalidPackageError, PackageRequestError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rez.packages import Package

__all__ = [
    "InvalidPackageError", "exec_command", "exec_python", "expand_requirement", "expand_requires", "find_site_python",
]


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


def find_site_python(module_name: str, paths: list[str] | None = None) -> Package:
    """The python package whose `_site_paths` hold the module, as the `python` on PATH imports it."""
    from rez.packages import iter_packages

    code = f"import {module_name} as found; print(list(getattr(found, '__path__', None) or [found.__file__])[0])"
    place = os.path.realpath(exec_python(f"the module {module_name}", code).splitlines()[-1])
    for package in iter_packages("python", paths=paths):
        folders = [os.path.realpath(str(path)) for path in getattr(package, "_site_paths", None) or ()]
        if any(os.path.commonpath([folder, place]) == folder for folder in folders):
            return package
    raise InvalidPackageError(
        f"{module_name} is at {place}, which is in the _site_paths of no python package"
        "\nhint: add its folder to _site_paths in the definition of python"
    )

"""The machine, under the names of rez's platform object."""
from __future__ import annotations

import os
import tempfile

from rez._transport import ask
from rez.system import system


class Platform:
    def __getattr__(self, name: str) -> object:
        if name in ("name", "arch", "os"):
            return getattr(system, "platform" if name == "name" else name)
        if name in ("logical_cores", "physical_cores"):
            return ask("cores", name)
        if name == "has_case_sensitive_filesystem":
            return bool(system.platform != "osx")
        if name == "symlink":
            return os.symlink
        if name == "tmpdir":
            return tempfile.gettempdir()
        raise AttributeError(f"platform_ has no attribute {name!r}")


platform_ = Platform()

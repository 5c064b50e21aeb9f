"""Helpers for bind modules."""
from __future__ import annotations

import os
import re
import shutil
import subprocess
from typing import Sequence

from rez.config import config
from rez.exceptions import RezBindError
from rez.version import Version, VersionRange


def log(msg: str) -> None:
    config.debug_printer("bind_modules")(msg)


def make_dirs(*dirs: str) -> str:
    folder = os.path.join(*dirs)
    os.makedirs(folder, exist_ok=True)
    return folder


def check_version(version: Version, range_: VersionRange | None = None) -> None:
    if range_ and version not in range_:
        raise RezBindError(f"this machine has version {version}, which is outside {range_}")


def find_exe(name: str, filepath: str | None = None) -> str:
    found = filepath or shutil.which(name)
    if not found or not os.path.isfile(found):
        raise RezBindError(f"{filepath or name} was not found")
    return found


def extract_version(
    exepath: str, version_arg: str | Sequence[str], word_index: int = -1, version_rank: int = 3,
) -> Version:
    """From one word of the first line that the program prints."""
    args = [version_arg] if isinstance(version_arg, str) else version_arg
    ran = subprocess.run([exepath, *args], capture_output=True, text=True, errors="replace")
    if ran.returncode:
        raise RezBindError(f"{exepath} ended with status {ran.returncode}: {ran.stderr.strip()}")
    line = ran.stdout.strip().partition("\n")[0]
    try:
        return Version(".".join(re.split("[.-]", line.split()[word_index])[:version_rank]))
    except Exception:
        raise RezBindError(f"there is no version in {line!r}, which {exepath} printed") from None

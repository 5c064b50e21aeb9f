"""Where reeve is. A copy of this package outside reeve's own folder has that in installation.json beside this file."""
from __future__ import annotations

import json
import os

_HERE = os.path.dirname(os.path.realpath(__file__))


def _recorded() -> dict[str, str]:
    try:
        with open(os.path.join(_HERE, "installation.json"), encoding="utf-8") as file:
            return dict(json.load(file))
    except FileNotFoundError:
        return {}


def launcher() -> str:
    beside = os.path.normpath(os.path.join(_HERE, "..", "..", "..", "bin", "reeve"))
    return os.environ.get("REEVE_COMMAND") or _recorded().get("launcher") or beside


def node() -> str:
    """Empty where the launcher must find one."""
    recorded = _recorded().get("node", "")
    return recorded if os.path.exists(recorded) else ""

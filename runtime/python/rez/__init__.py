"""rez's Python API, as a thin client of reeve. docs/python.md lists what is offered."""
from __future__ import annotations

import os

from rez import _imports

module_root_path = os.path.dirname(os.path.abspath(__file__))

_imports.install()


def __getattr__(name: str) -> str:
    if name != "__version__":
        raise _imports.not_offered(__name__, name)
    from rez.utils._version import _rez_version

    return _rez_version

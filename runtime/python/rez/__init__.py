"""The parts of rez's Python API that package definitions use, under rez's names."""
from __future__ import annotations


def __getattr__(name: str) -> str:
    if name != "__version__":
        raise AttributeError(f"reeve does not offer rez.{name}")
    from rez.system import system

    return str(system.rez_version)

"""The formats of definitions."""
from __future__ import annotations

from enum import Enum


class FileFormat(Enum):
    py = ("py",)
    yaml = ("yaml",)
    txt = ("txt",)

    @property
    def extension(self) -> str:
        return self.name

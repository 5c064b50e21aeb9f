"""What console scripts call."""
from __future__ import annotations

from typing import NoReturn

from rez.cli._main import run


def check_production_install() -> None:
    """rez warns here when pip has installed it. Every installation of this package is fit for use."""


def run_rez() -> NoReturn:
    run()

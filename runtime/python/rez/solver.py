"""What a resolve's `callback` gets and gives. The solver itself runs in reeve."""
from __future__ import annotations

from enum import Enum


class SolverCallbackReturn(Enum):
    keep_going = "go on"
    abort = "stop, with the status aborted"
    fail = "stop, with the status failed"


class SolverState:
    """The counts are of reeve's choices and dead ends."""

    def __init__(self, num_solves: int, num_fails: int) -> None:
        self.num_solves = num_solves
        self.num_fails = num_fails

    def __str__(self) -> str:
        return f"{self.num_solves} choices, {self.num_fails} dead ends"

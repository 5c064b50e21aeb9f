from __future__ import annotations

from enum import Enum


class ResolverStatus(Enum):
    pending = ("No search has been made yet.",)
    solved = ("The request has an answer.",)
    failed = ("The request has no answer.",)
    aborted = ("The search was stopped before its end.",)

    def __init__(self, description: str) -> None:
        self.description = description

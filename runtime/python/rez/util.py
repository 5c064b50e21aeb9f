"""Small helpers that clients of rez use."""
from __future__ import annotations

import os
import shlex
import shutil
from typing import Any, Iterable, Iterator, Mapping, TypeVar

T = TypeVar("T")


def which(*programs: str, env: Mapping[str, str] | None = None, **options: Any) -> str | None:
    """The path of the first that is found."""
    options.setdefault("path", (os.environ if env is None else env).get("PATH", os.defpath))
    return next(filter(None, (shutil.which(program, **options) for program in programs)), None)


def dedup(seq: Iterable[T]) -> Iterator[T]:
    return iter(dict.fromkeys(seq))


def is_non_string_iterable(arg: object) -> bool:
    return isinstance(arg, Iterable) and not isinstance(arg, str)


def shlex_join(value: Any) -> str:
    return " ".join(shlex.quote(str(word)) for word in value) if is_non_string_iterable(value) else str(value)

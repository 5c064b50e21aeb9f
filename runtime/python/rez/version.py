"""Versions, ranges and requirements. They hold text, and reeve does the arithmetic."""
from __future__ import annotations

from functools import lru_cache, total_ordering

from rez._transport import Refusal, calculate

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Iterable, Iterator


class VersionError(Exception):
    pass


@lru_cache(maxsize=None)
def _ask(question: str, *texts: str) -> Any:
    try:
        return calculate(question, *texts)
    except Refusal as refusal:
        raise VersionError(str(refusal)) from None


class _Text:
    _text: str

    def _identity(self) -> str:
        return self._text

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._text!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())


@total_ordering
class _Ordered(_Text):
    def _identity(self) -> str:
        return str(_ask("version_key", self._text))

    def __lt__(self, other: object) -> bool:
        if not isinstance(other, type(self)):
            return NotImplemented
        return self._identity() < other._identity()


class VersionToken(_Ordered):
    def __init__(self, token: str) -> None:
        self._text = token

    def __int__(self) -> int:
        return int(self._text)


class Version(_Ordered):
    def __init__(self, ver_str: str = "") -> None:
        self._text = ver_str or ""
        self._identity()

    @classmethod
    def known(cls, text: str) -> Version:
        """For text that reeve has checked already."""
        version = cls.__new__(cls)
        version._text = text
        return version

    def as_tuple(self) -> tuple[str, ...]:
        return tuple(self._text.replace("-", ".").split(".")) if self._text else ()

    def trim(self, len_: int) -> Version:
        return Version.known(self._text[:len(".".join(self.as_tuple()[:len_]))])

    def next(self) -> Version:
        return Version.known(self._text + "_")

    def copy(self) -> Version:
        return self

    def __iter__(self) -> Iterator[VersionToken]:
        return map(VersionToken, self.as_tuple())

    def __getitem__(self, index: Any) -> Any:
        return list(self)[index]

    def __len__(self) -> int:
        return len(self.as_tuple())

    major = property(lambda self: self[0])
    minor = property(lambda self: self[1])
    patch = property(lambda self: self[2])
    tokens = property(list)


class VersionRange(_Text):
    def __init__(self, range_str: str = "") -> None:
        self._text = _ask("range", range_str)

    @classmethod
    def from_version(cls, version: Version, op: str | None = None) -> VersionRange:
        signs = {None: "", "eq": "==", "gt": ">", "gte": ">=", "lt": "<", "lte": "<="}
        return cls(f"{signs.get(op, op)}{version}")

    @classmethod
    def from_versions(cls, versions: Iterable[Version]) -> VersionRange:
        return cls("|".join(f"=={version}" for version in versions))

    def _combined(self, operation: str, other: Any) -> VersionRange | None:
        text = self._text
        for each in [other] if isinstance(other, VersionRange) else other:
            text = _ask(operation, text, str(each))
            if text is None:
                return None
        return VersionRange(text)

    def union(self, other: Any) -> VersionRange | None:
        return self._combined("union", other)

    def intersection(self, other: Any) -> VersionRange | None:
        return self._combined("intersection", other)

    def __sub__(self, other: Any) -> VersionRange | None:
        return self._combined("difference", other)

    def inverse(self) -> VersionRange | None:
        return VersionRange() - self

    def intersects(self, other: Any) -> bool:
        return self.intersection(other) is not None

    def issuperset(self, other: VersionRange) -> bool:
        return other - self is None

    def issubset(self, other: VersionRange) -> bool:
        return self - other is None

    def contains_version(self, version: Version) -> bool:
        return _ask("intersection", self._text, f"=={version}") is not None

    def is_any(self) -> bool:
        return self._text == ""

    def __contains__(self, item: Version | VersionRange) -> bool:
        return self.issuperset(item) if isinstance(item, VersionRange) else self.contains_version(item)

    __or__ = __add__ = union
    __and__ = intersection
    __invert__ = inverse


class Requirement(_Text):
    def __init__(self, s: str) -> None:
        parsed = _ask("requirement", s)
        self._text = parsed["text"]
        self.name: str = parsed["name"]
        self.conflict: bool = parsed["kind"] != "needs"
        self.weak: bool = parsed["kind"] == "weak"
        self.range = None if parsed["range"] is None else VersionRange(parsed["range"])

    def merged(self, other: Requirement) -> Requirement | None:
        text = _ask("merge", self._text, other._text) if self.name == other.name else None
        return None if text is None else Requirement(text)

    def conflicts_with(self, other: Requirement) -> bool:
        return self.name == other.name and self.merged(other) is None

    def safe_str(self) -> str:
        return self._text

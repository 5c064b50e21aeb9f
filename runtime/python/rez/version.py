"""Versions, ranges and requirements. They hold text, and reeve does the arithmetic."""
from __future__ import annotations

from rez._transport import Refusal, calculate

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable, Iterable, Iterator


class VersionError(Exception):
    pass


class ParseException(VersionError):
    pass


# Every worker imports this module, and functools would add a fifth to the time that its imports take.
_MOST_ANSWERS = 1 << 16
_answers: dict[tuple[str, ...], Any] = {}


def _ask(*question: str) -> Any:
    answer = _answers.get(question)
    if answer is not None:
        return answer
    if len(_answers) >= _MOST_ANSWERS:
        _answers.clear()
    try:
        answer = _answers[question] = calculate(*question)
    except Refusal as refusal:
        raise VersionError(str(refusal)) from None
    return answer


class _Comparable:
    """The other comparisons, from `<` and `==`."""

    def __lt__(self, other: Any) -> bool:
        raise NotImplementedError

    def __le__(self, other: Any) -> bool:
        is_less = self.__lt__(other)
        return is_less if is_less is NotImplemented else is_less or self == other

    def __gt__(self, other: Any) -> bool:
        is_at_most = self.__le__(other)
        return is_at_most if is_at_most is NotImplemented else not is_at_most

    def __ge__(self, other: Any) -> bool:
        is_less = self.__lt__(other)
        return is_less if is_less is NotImplemented else not is_less


class _Text:
    _text: str

    def _identity(self) -> str:
        return self._text

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._text!r})"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, _Text) or not (isinstance(other, type(self)) or isinstance(self, type(other))):
            return False
        return self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())


class _Ordered(_Text, _Comparable):
    _key: str | None = None

    def _identity(self) -> str:
        if self._key is None:
            self._key = str(_ask("version_key", self._text))
        return self._key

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
    def known(cls, text: str, key: str | None = None) -> Version:
        """For text that reeve has checked already. With its sort key, comparing it takes no call."""
        version = cls.__new__(cls)
        version._text = text
        version._key = key
        return version

    def as_tuple(self) -> tuple[str, ...]:
        return tuple(self._text.replace("-", ".").split(".")) if self._text else ()

    def trim(self, len_: int) -> Version:
        return Version.known(self._text[:len(".".join(self.as_tuple()[:len_]))])

    def next(self) -> Version:
        return Version.known(self._text + "_")

    __next__ = next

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
    def known(cls, text: str) -> VersionRange:
        """For text that reeve has put in normal form already."""
        made = cls.__new__(cls)
        made._text = text
        return made

    @classmethod
    def from_version(cls, version: Version, op: str | None = None) -> VersionRange:
        signs = {None: "", "eq": "==", "gt": ">", "gte": ">=", "lt": "<", "lte": "<="}
        return cls(f"{signs.get(op, op)}{version}")

    @classmethod
    def from_versions(cls, versions: Iterable[Version]) -> VersionRange:
        return cls("|".join(f"=={version}" for version in versions))

    @classmethod
    def as_span(
        cls, lower_version: Version | None = None, upper_version: Version | None = None, lower_inclusive: bool = True,
        upper_inclusive: bool = True,
    ) -> VersionRange:
        lower = f"{'>=' if lower_inclusive else '>'}{lower_version}" if lower_version else ""
        upper = f"{'<=' if upper_inclusive else '<'}{upper_version}" if upper_version else ""
        return cls(",".join(filter(None, (lower, upper))))

    def split(self) -> list[VersionRange]:
        return [VersionRange(part) for part in self._text.split("|")]

    def span(self) -> VersionRange:
        return VersionRange(_ask("extent", self._text)["span"])

    def lower_bounded(self) -> bool:
        return bool(_ask("extent", self._text)["lower"])

    def upper_bounded(self) -> bool:
        return bool(_ask("extent", self._text)["upper"])

    def bounded(self) -> bool:
        return self.lower_bounded() and self.upper_bounded()

    def to_versions(self) -> list[Version] | None:
        return [Version(part[2:]) for part in self._text.split("|") if part.startswith("==")] or None

    def iter_intersect_test(
        self, iterable: Iterable[Any], key: Callable[[Any], Version] | None = None, descending: bool = False,
    ) -> Iterator[tuple[bool, Any]]:
        """The order of the items, which `descending` tells, does not matter here."""
        return ((self.contains_version(key(item) if key else item), item) for item in iterable)

    def iter_intersecting(self, iterable: Iterable[Any], key: Any = None, descending: bool = False) -> Iterator[Any]:
        return (item for is_in, item in self.iter_intersect_test(iterable, key) if is_in)

    def iter_non_intersecting(
        self, iterable: Iterable[Any], key: Any = None, descending: bool = False,
    ) -> Iterator[Any]:
        return (item for is_in, item in self.iter_intersect_test(iterable, key) if not is_in)

    def __len__(self) -> int:
        return self._text.count("|") + 1

    def __lt__(self, other: VersionRange) -> bool:
        return bool(_ask("extent", self._text)["edges"] < _ask("extent", other._text)["edges"])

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
        self.range = None if parsed["range"] is None else VersionRange.known(parsed["range"])

    @classmethod
    def construct(cls, name: str, range: VersionRange | None = None) -> Requirement:
        text = str(range or "")
        return cls(name + text if text[:1] in "=<>" else f"{name}-{text}")

    def merged(self, other: Requirement) -> Requirement | None:
        text = _ask("merge", self._text, other._text) if self.name == other.name else None
        return None if text is None else Requirement(text)

    def conflicts_with(self, other: Requirement | VersionedObject) -> bool:
        if isinstance(other, VersionedObject):
            other = Requirement(other.as_exact_requirement())
        return self.name == other.name and self.merged(other) is None

    def safe_str(self) -> str:
        return self._text


class VersionedObject(_Text):
    """A name with one version, such as maya-2024.2."""

    def __init__(self, s: str) -> None:
        self._text = s
        self.name = s.replace("@", "-").replace("#", "-").partition("-")[0]
        self.version = Version(s[len(self.name) + 1:])

    @classmethod
    def construct(cls, name: str, version: Version | None = None) -> VersionedObject:
        return cls(f"{name}-{version}" if version else name)

    def _identity(self) -> str:
        return f"{self.name} {self.version._identity()}"

    def as_exact_requirement(self) -> str:
        return f"{self.name}=={self.version}" if self.version else self.name


class RequirementList(_Text):
    """Requirements merged by name. If two cannot be, `conflict` has them and the list is empty."""

    def __init__(self, requirements: Iterable[Requirement]) -> None:
        self.conflict: tuple[Requirement, Requirement] | None = None
        self._by_name: dict[str, Requirement] = {}
        for each in requirements:
            earlier = self._by_name.get(each.name)
            merged = earlier.merged(each) if earlier else each
            if earlier and not merged:
                self.conflict = (earlier, each)
                self._by_name.clear()
                break
            self._by_name[each.name] = merged or each
        self.requirements = list(self._by_name.values())
        self.names = {each.name for each in self if not each.conflict}
        self.conflict_names = {each.name for each in self if each.conflict}
        self._text = " <--!--> ".join(map(str, self.conflict)) if self.conflict else " ".join(map(str, self))

    def __iter__(self) -> Iterator[Requirement]:
        return iter(self.requirements)

    def get(self, name: str) -> Requirement | None:
        return self._by_name.get(name)


class _Reversed(_Comparable):
    def __init__(self, value: Any) -> None:
        self.value = value

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Reversed) and bool(self.value == other.value)

    def __lt__(self, other: _Reversed) -> bool:
        return bool(other.value < self.value)


def reverse_sort_key(comparable: Any) -> Any:
    return _Reversed(comparable)


AlphanumericVersionToken = VersionToken

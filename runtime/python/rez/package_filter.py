"""Filters hide packages. They hold the text of their rules, and reeve does the matching."""
from __future__ import annotations

import hashlib
from typing import Any, Iterable, Iterator

from rez._transport import call
from rez.config import config
from rez.packages import Package, _listed
from rez.version import Requirement, VersionRange


def _subject(package: Package, rules: Iterable[Rule]) -> dict[str, Any]:
    """Only a rule about time needs the definition."""
    is_dated = any(isinstance(rule, TimestampRule) and rule.family() in (None, package.name) for rule in rules)
    timestamp = package.timestamp if is_dated else None
    return {"name": package.name, "version": str(package.version), "timestamp": timestamp}


class Rule:
    name: str

    def _parse(self, text: str) -> None:
        parsed = call("filter.rule", {"text": text})
        self._text: str = parsed["text"]
        self._family: str | None = parsed["family"]

    @classmethod
    def parse_rule(cls, txt: str) -> Rule:
        plain = Rule()
        plain._parse(txt)
        rule = object.__new__(_RULES[plain._text.partition("(")[0]])
        vars(rule).update(vars(plain))
        return rule

    def match(self, package: Package) -> bool:
        return PackageFilter([self]).excludes(package) is not None

    def family(self) -> str | None:
        return self._family

    def cost(self) -> int:
        return 10

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return str(self)


class RegexRule(Rule):
    name = "regex"

    def __init__(self, s: str) -> None:
        self._parse(f"regex({s})")


class GlobRule(Rule):
    name = "glob"

    def __init__(self, s: str) -> None:
        self._parse(f"glob({s})")


class RangeRule(Rule):
    name = "range"

    def __init__(self, requirement: Requirement) -> None:
        self._parse(f"range({requirement})")


class TimestampRule(Rule):
    name = "timestamp"

    def __init__(self, timestamp: int, family: str | None = None, reverse: bool = False) -> None:
        moment = f"{family}:{timestamp}" if family else timestamp
        self._parse(f"after({moment})" if reverse else f"before({moment})")

    @classmethod
    def after(cls, timestamp: int, family: str | None = None) -> TimestampRule:
        return cls(timestamp, family, reverse=True)

    @classmethod
    def before(cls, timestamp: int, family: str | None = None) -> TimestampRule:
        return cls(timestamp, family)

    def cost(self) -> int:
        return 1000


_RULES: dict[str, type[Rule]] = {
    "regex": RegexRule, "glob": GlobRule, "range": RangeRule, "before": TimestampRule, "after": TimestampRule,
}


class PackageFilterBase:
    def _members(self) -> list[PackageFilter]:
        raise NotImplementedError

    def _hiding(self, packages: list[Package]) -> list[Rule | None]:
        members = self._members()
        rules = {str(rule): rule for each in members for rule in each._excludes + each._includes}
        if not rules:
            return [None for _ in packages]
        subjects = [_subject(package, rules.values()) for package in packages]
        texts = call("filter.apply", {"filters": [each.to_pod() for each in members], "packages": subjects})
        return [rules.get(text) for text in texts]

    def excludes(self, package: Package) -> Rule | None:
        """The rule that hides the package, if one does."""
        return self._hiding([package])[0]

    def iter_packages(
        self, name: str, range_: VersionRange | str | None = None, paths: list[str] | None = None
    ) -> Iterator[Package]:
        packages = _listed(name, range_, paths)
        yield from (package for package, rule in zip(packages, self._hiding(packages)) if rule is None)

    @property
    def sha1(self) -> str:
        return hashlib.sha1(str(self).encode()).hexdigest()

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self})"


def _by_family(rules: list[Rule]) -> dict[str | None, list[Rule]]:
    """The cheapest of each family first."""
    groups: dict[str | None, list[Rule]] = {}
    for rule in rules:
        groups.setdefault(rule.family(), []).append(rule)
    return {family: sorted(group, key=lambda rule: rule.cost()) for family, group in groups.items()}


class PackageFilter(PackageFilterBase):
    """Hides a package that matches an exclusion and no inclusion."""

    def __init__(self, excludes: Iterable[Rule] = (), includes: Iterable[Rule] = ()) -> None:
        self._excludes = list(excludes)
        self._includes = list(includes)

    def _members(self) -> list[PackageFilter]:
        return [self]

    def add_exclusion(self, rule: Rule) -> None:
        self._excludes.append(rule)

    def add_inclusion(self, rule: Rule) -> None:
        self._includes.append(rule)

    def copy(self) -> PackageFilter:
        return PackageFilter(self._excludes, self._includes)

    def __and__(self, other: PackageFilter) -> PackageFilter:
        return PackageFilter(self._excludes + other._excludes, self._includes + other._includes)

    def __bool__(self) -> bool:
        return bool(self._excludes)

    @property
    def cost(self) -> float:
        return sum(rule.cost() / (10 if rule.family() else 1) for rule in self._excludes)

    @classmethod
    def from_pod(cls, data: dict[str, Any]) -> PackageFilter:
        written = (data.get(key) or [] for key in ("excludes", "includes"))
        return cls(*(map(Rule.parse_rule, [texts] if isinstance(texts, str) else texts) for texts in written))

    def to_pod(self) -> dict[str, list[str]]:
        lists = {"excludes": self._excludes, "includes": self._includes}
        return {
            key: [str(rule) for group in _by_family(rules).values() for rule in group]
            for key, rules in lists.items() if rules
        }

    def __str__(self) -> str:
        groups = (_by_family(rules).items() for rules in (self._excludes, self._includes))
        return str(tuple(sorted(items, key=lambda item: item[0] or "") for items in groups))


class _OfTheSettings:
    """Stays the same object, with what was added to it, until the setting changes."""

    def __init__(self) -> None:
        self._made: tuple[str, PackageFilterList] | None = None

    def __get__(self, instance: object, owner: type) -> PackageFilterList:
        setting = config.package_filter or []
        if not self._made or self._made[0] != repr(setting):
            self._made = (repr(setting), PackageFilterList.from_pod(setting))
        return self._made[1]


class PackageFilterList(PackageFilterBase):
    """Hides what any of its filters hides."""

    singleton = _OfTheSettings()

    def __init__(self) -> None:
        self.filters: list[PackageFilter] = []

    def _members(self) -> list[PackageFilter]:
        return self.filters

    def add_filter(self, package_filter: PackageFilter) -> None:
        self.filters = sorted([*self.filters, package_filter], key=lambda each: each.cost)

    def add_exclusion(self, rule: Rule) -> None:
        """Adds the rule to the last filter."""
        if not self.filters:
            self.add_filter(PackageFilter())
        self.filters[-1].add_exclusion(rule)

    def add_inclusion(self, rule: Rule) -> None:
        """Adds the rule to every filter."""
        for each in self.filters:
            each.add_inclusion(rule)

    def copy(self) -> PackageFilterList:
        other = PackageFilterList()
        other.filters = [each.copy() for each in self.filters]
        return other

    @classmethod
    def from_pod(cls, data: list[dict[str, Any]] | dict[str, Any]) -> PackageFilterList:
        made = cls()
        for each in [data] if isinstance(data, dict) else data:
            made.add_filter(PackageFilter.from_pod(each))
        return made

    def to_pod(self) -> list[dict[str, list[str]]]:
        return [each.to_pod() for each in self.filters]

    def __bool__(self) -> bool:
        return any(self.filters)

    def __str__(self) -> str:
        return str(tuple(sorted(self.filters, key=lambda each: (each.cost, str(each)))))


no_filter = PackageFilterList()

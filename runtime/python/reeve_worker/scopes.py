"""`with scope(NAME):` in a definition, which collects what its block assigns into the dict NAME."""
from __future__ import annotations

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Branch(dict):  # type: ignore[type-arg]
    """A dict that grows by assignment to attributes or items, at any depth."""

    def __missing__(self, name: str) -> Branch:
        branch = self[name] = Branch()
        return branch

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        return self[name]

    def __setattr__(self, name: str, value: object) -> None:
        self[name] = value


def _plain(branch: Branch) -> dict[str, Any]:
    """A branch that was only read is left out."""
    items = {key: _plain(value) if isinstance(value, Branch) else value for key, value in dict.items(branch)}
    return {key: value for key, value in items.items() if not isinstance(branch[key], Branch) or value}


class Block:
    def __init__(self, scopes: Scopes, name: str) -> None:
        self._scopes = scopes
        self._name = name

    def __enter__(self) -> Branch:
        self._names = sys._getframe(1).f_locals
        self._before = dict(self._names)
        return self._scopes.enter(self._name)

    def __exit__(self, *exception: object) -> None:
        before = self._before
        self._scopes.leave({
            name: value for name, value in self._names.items()
            if not isinstance(value, Branch) and (name not in before or before[name] != value)
        })
        # In a function, the names are its own and end with it.
        if isinstance(self._names, dict):
            self._names.clear()
            self._names.update(before)


class Scopes:
    """The `scope` of one file. A scope that is opened again goes on where it stopped."""

    def __init__(self) -> None:
        self._path: tuple[str, ...] = ()
        self._branches: dict[tuple[str, ...], Branch] = {self._path: Branch()}

    def __call__(self, name: str) -> Block:
        return Block(self, name)

    def enter(self, name: str) -> Branch:
        self._path += (name,)
        return self._branches.setdefault(self._path, Branch())

    def leave(self, assigned: dict[str, Any]) -> None:
        branch = self._branches[self._path]
        for key, value in assigned.items():
            branch[key] = value
        name = self._path[-1]
        self._path = self._path[:-1]
        self._branches[self._path][name] = _plain(branch)

    def collected(self) -> dict[str, Any]:
        return _plain(self._branches[()])

"""The `env` object of commands. It records operations, and asks reeve for every value."""
from __future__ import annotations

from rez._text import Braces
from rez.exceptions import RexUndefinedVariableError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable, Iterator


class Recorder:
    """Holds operations back until something is read, so that most scripts never wait for reeve."""

    def __init__(self, ask: Callable[..., Any]) -> None:
        self._ask = ask
        self.step = 0
        self._operations: list[Any] = []

    def record(self, op: str, **fields: Any) -> None:
        self._operations.append((self.step, {"op": op, **fields}))

    def take_progress(self) -> dict[str, Any]:
        operations = self._operations
        self._operations = []
        return {"step": self.step, "operations": operations}

    def read(self, question: str, *args: str) -> Any:
        return self._ask(question, *args, progress=self.take_progress())


class Variables:
    def __init__(self, recorder: Recorder, braces: Braces) -> None:
        self._recorder = recorder
        self._braces = braces

    def write(self, op: str, name: object, value: object) -> None:
        self._recorder.record(op, name=self._braces.expand(str(name)), value=self._braces.parts(value))

    def reset(self, name: object, value: object, friends: Any = None) -> None:
        more = {} if friends is None else {"friends": [friends] if isinstance(friends, str) else [*map(str, friends)]}
        self._recorder.record("reset", name=self._braces.expand(str(name)), value=self._braces.parts(value), **more)

    def unset(self, key: object) -> None:
        self._recorder.record("unset", name=self._braces.expand(str(key)))

    def find(self, key: object) -> str | None:
        value: str | None = self._recorder.read("variable", self._braces.expand(str(key)))
        return value

    def get(self, key: object) -> str:
        value = self.find(key)
        if value is None:
            raise RexUndefinedVariableError(f"the variable {key} is not set")
        return value

    def names(self) -> list[str]:
        return list(self._recorder.read("variable_names"))


class Variable:
    def __init__(self, variables: Variables, name: str) -> None:
        self._variables = variables
        self.name = name

    def set(self, value: object) -> None:
        self._variables.write("set", self.name, value)

    def reset(self, value: object, friends: object = None) -> None:
        self._variables.reset(self.name, value, friends)

    def setdefault(self, value: object) -> None:
        if not self:
            self.set(value)

    def append(self, value: object) -> None:
        self._variables.write("append", self.name, value)

    def prepend(self, value: object) -> None:
        self._variables.write("prepend", self.name, value)

    def unset(self) -> None:
        self._variables.unset(self.name)

    def get(self) -> str:
        return self._variables.get(self.name)

    value = get

    def __str__(self) -> str:
        return self.get()

    def __repr__(self) -> str:
        return f"EnvironmentVariable({self.name!r}, {self.get()!r})"

    def __bool__(self) -> bool:
        return bool(self._variables.find(self.name))

    def __eq__(self, other: object) -> bool:
        return self.get() == (other.get() if isinstance(other, Variable) else other)


class Env:
    """A mapping in which every name has a Variable, set or not."""

    __variables: Variables

    def __init__(self, variables: Variables) -> None:
        object.__setattr__(self, "_Env__variables", variables)

    def __getitem__(self, name: str) -> Variable:
        return Variable(self.__variables, name)

    def __getattr__(self, name: str) -> Variable:
        if name.startswith("__") and name.endswith("__"):
            raise AttributeError(name)
        return self[name]

    def __setitem__(self, name: str, value: object) -> None:
        self[name].set(value)

    def __delitem__(self, name: str) -> None:
        self[name].unset()

    __setattr__ = __setitem__
    __delattr__ = __delitem__

    def __contains__(self, name: str) -> bool:
        return self.__variables.find(name) is not None

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys())

    def __len__(self) -> int:
        return len(self.keys())

    def keys(self) -> list[str]:
        return self.__variables.names()

    def values(self) -> list[Variable]:
        return [self[name] for name in self]

    def items(self) -> list[tuple[str, Variable]]:
        return [(name, self[name]) for name in self]

    def get(self, name: str, default: object = None) -> object:
        return self[name] if name in self else default

    def setdefault(self, name: str, value: object) -> Variable:
        if name not in self:
            self[name] = value
        return self[name]

    def update(self, values: Any = (), **named: object) -> None:
        for name, value in dict(values, **named).items():
            self[name] = value

"""The functions of rex, for packages' commands and for a client's executor."""
from __future__ import annotations

from rez._environment import Env, Recorder, Variables
from rez._text import Braces, expandable, literal
from rez.config import config
from rez.exceptions import RexError, RexStopError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Fields(dict):  # type: ignore[type-arg]
    """A dict that is read by attribute or by key."""

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(f"there is no {name!r} among {', '.join(self)}")
        return self[name]


def stop(message: str, *args: object) -> None:
    raise RexStopError(message % args if args else message)


# What a missing key gives. It is an empty dict, so every key below it is missing too.
_UNSET: dict[str, Any] = {}


def optionvars(name: str, default: object = None) -> object:
    """Each dot in `name` goes one dict down. A value of None or 0 is set, and does not give way to `default`."""
    found = config.optionvars or _UNSET
    try:
        for key in name.split("."):
            found = dict.get(found, key, _UNSET)
    except TypeError:
        raise RexError(f"the optionvar {name} leads through a value that is not a dict") from None
    return default if found is _UNSET else found


def bind_functions(namespace: dict[str, Any], recorder: Recorder) -> None:
    braces = Braces(namespace)
    variables = Variables(recorder, braces)

    def with_text(op: str) -> Any:
        return lambda value="": recorder.record(op, value=braces.parts(value))

    def on_variable(op: str) -> Any:
        return lambda key, value: variables.write(op, key, value)

    def command(value: object) -> None:
        recorder.record("command", line=list(map(str, value)) if isinstance(value, (list, tuple)) else str(value))

    def expandvars(value: object, format: bool = True) -> Any:
        return recorder.read("expand", braces.expand(str(value)) if format else str(value))

    namespace.update(
        {op: with_text(op) for op in ("info", "error", "comment", "source")},
        env=Env(variables),
        setenv=on_variable("set"),
        appendenv=on_variable("append"),
        prependenv=on_variable("prepend"),
        alias=on_variable("alias"),
        resetenv=lambda key, value, friends=None: variables.reset(key, value, friends),
        unsetenv=variables.unset,
        getenv=variables.get,
        defined=lambda key: variables.find(key) is not None,
        undefined=lambda key: variables.find(key) is None,
        command=command,
        expandvars=expandvars,
        format=lambda value: braces.expand(str(value)),
        # The context file is sourced, so a shebang in it could only be a comment.
        shebang=lambda: None,
        literal=literal,
        expandable=expandable,
        optionvars=optionvars,
        stop=stop,
    )

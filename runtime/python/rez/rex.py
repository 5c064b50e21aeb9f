"""An executor records what rex code asks for. reeve decides what that means, and writes any shell code."""
from __future__ import annotations

import os
import shlex
import subprocess
import sys
import types
from contextlib import contextmanager
from enum import Enum
from typing import Any, Callable, Iterator, Mapping

from rez import _functions, _text
from rez._environment import Env, Recorder, Variable
from rez._transport import call
from rez.exceptions import RexError, RezError
from rez.system import system

EnvironmentDict = Env
EnvironmentVariable = Variable
EscapedString = _text.EscapedString
expandable = _text.expandable
literal = _text.literal
optionvars = _functions.optionvars


class OutputStyle(Enum):
    file = "lines, for a script"
    eval = "one line, for eval"


class Action:
    name = ""

    def __init__(self, *args: Any) -> None:
        self.args = args

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(map(repr, self.args))})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Action) and (self.name, self.args) == (other.name, other.args)


class EnvAction(Action):
    @property
    def key(self) -> Any:
        return self.args[0]

    @property
    def value(self) -> Any:
        return self.args[1] if len(self.args) > 1 else None


_ACTIONS: dict[str, type[Action]] = {}


def _action(name: str, base: type[Action] = Action) -> type[Action]:
    _ACTIONS[name] = type(name.capitalize(), (base,), {"name": name, "__module__": __name__})
    return _ACTIONS[name]


Setenv = _action("setenv", EnvAction)
Unsetenv = _action("unsetenv", EnvAction)
Resetenv = _action("resetenv", EnvAction)
Prependenv = _action("prependenv", Setenv)
Appendenv = _action("appendenv", Setenv)
Alias = _action("alias")
Info = _action("info")
Error = _action("error")
Command = _action("command")
Comment = _action("comment")
Source = _action("source")


def _actions_from_wire(described: list[list[Any]]) -> list[Action]:
    return [_ACTIONS[name](*args) for name, *args in described]


def _environ_to_wire(environ: Mapping[str, Any] | None) -> dict[str, str] | None:
    return None if environ is None else {name: str(value) for name, value in environ.items()}


def _only_set(variables: Mapping[str, str | None]) -> dict[str, str]:
    return {name: value for name, value in variables.items() if value is not None}


def _carry_out(outcome: dict[str, Any], environ: Any) -> None:
    """Changes `environ`, prints the messages and runs the commands. Aliases and sourced scripts need a shell."""
    for name, value in outcome["variables"].items():
        if value is None:
            environ.pop(name, None)
        else:
            environ[name] = value
    for name, *args in outcome["actions"]:
        if name in ("info", "error"):
            print(args[0], file=sys.stdout if name == "info" else sys.stderr)
        elif name == "command":
            try:
                subprocess.call(shlex.split(args[0]) if isinstance(args[0], str) else args[0], env=environ)
            except (OSError, ValueError) as error:
                raise RexError(f"cannot run {args[0]!r}: {error}") from None
    if environ is os.environ:
        folders = (outcome["variables"].get("PYTHONPATH") or "").split(os.pathsep)
        sys.path[:] = [*filter(None, folders), *(each for each in sys.path if not each or each not in folders)]


class ActionInterpreter:
    """The base of `Python` and of the shells. A subclass of your own cannot be given to an executor."""

    _shell_name: str | None = None


class Python(ActionInterpreter):
    """With this, an executor's output is a dict of variables."""

    def __init__(self, target_environ: Any = None, passive: bool = False) -> None:
        self.target_environ = os.environ if target_environ is None else target_environ
        self.passive = passive


class RexExecutor:
    """Has the functions of rex as methods, and `env`."""

    def __init__(
        self, interpreter: ActionInterpreter | None = None, globals_map: dict[str, Any] | None = None,
        parent_environ: Mapping[str, str] | None = None, parent_variables: Any = None, shebang: bool = True,
        add_default_namespaces: bool = True,
    ) -> None:
        self.interpreter = interpreter or Python(target_environ={})
        if not isinstance(self.interpreter, Python) and not self.interpreter._shell_name:
            raise RexError("reeve interprets rex itself\nhint: give rez.rex.Python() or one of rez.shells")
        self.globals = globals_map or {}
        self._parent = _environ_to_wire(parent_environ)
        self._parent_variables = parent_variables if parent_variables in (None, True) else list(parent_variables or ())
        self._has_shebang = shebang
        # What others have done to the environment before this executor's first operation.
        self._earlier: list[Any] = []
        self._operations: list[Any] = []
        self._recorder = Recorder(self._answer)
        _functions.bind_functions(self.globals, self._recorder)
        self._functions = dict(self.globals)
        if add_default_namespaces:
            self.bind("system", system)

    def __getattr__(self, name: str) -> Any:
        for table in ("globals", "_functions"):
            if name in vars(self).get(table, ()):
                return vars(self)[table][name]
        raise AttributeError(f"an executor has no {name!r}")

    def _start_from(self, variables: Mapping[str, str | None]) -> None:
        self._earlier = [
            {"op": "unset", "name": name} if value is None else {"op": "set", "name": name, "value": [[True, value]]}
            for name, value in variables.items()
        ]

    def _recorded(self, progress: dict[str, Any] | None = None) -> list[Any]:
        self._operations += [each for _, each in (progress or self._recorder.take_progress())["operations"]]
        return self._operations

    def _interpret(self, view: str, **more: Any) -> Any:
        return call("rex.interpret", {
            "operations": self._earlier + self._recorded(), "parent": self._parent,
            "parentVariables": self._parent_variables, "view": view, **more,
        })

    def _answer(self, question: str, text: str = "", *, progress: dict[str, Any]) -> Any:
        self._recorded(progress)
        outcome = self._interpret("variables", expand=text)
        if question == "expand":
            return outcome["expanded"]
        variables = _only_set({**(os.environ if self._parent is None else self._parent), **outcome["variables"]})
        return variables.get(text) if question == "variable" else list(variables)

    @property
    def actions(self) -> list[Action]:
        return _actions_from_wire(self._interpret("actions")["actions"][len(self._earlier):])

    def bind(self, name: str, obj: object) -> None:
        self.globals[name] = obj

    def unbind(self, name: str) -> None:
        self.globals.pop(name, None)

    @contextmanager
    def reset_globals(self) -> Iterator[None]:
        saved = dict(self.globals)
        try:
            yield
        finally:
            self.globals.clear()
            self.globals.update(saved)

    def append_system_paths(self) -> None:
        for folder in call("shell.find", {"name": self.interpreter._shell_name})["systemPaths"]:
            self.env.PATH.append(literal(folder))

    def prepend_rez_path(self) -> None:
        self.env.PATH.prepend(literal(system.rez_bin_path))

    def append_rez_path(self) -> None:
        self.env.PATH.append(literal(system.rez_bin_path))

    def normalize_path(self, path: str) -> str:
        return path

    def expand(self, value: object) -> str:
        return str(self._functions["format"](value))

    def execute_code(self, code: object, filename: str | None = None) -> None:
        name = filename or "<string>"
        with _blaming(name):
            exec(compile(str(getattr(code, "source", code)), name, "exec"), self.globals)

    def execute_function(self, func: Callable[..., Any], *nargs: Any, **kwargs: Any) -> Any:
        scope = {**func.__globals__, **self.globals}
        bound = types.FunctionType(func.__code__, scope, func.__name__, func.__defaults__, func.__closure__)
        bound.__kwdefaults__ = func.__kwdefaults__
        with _blaming(func.__name__):
            return bound(*nargs, **kwargs)

    def get_output(self, style: OutputStyle = OutputStyle.file) -> Any:
        shell = self.interpreter._shell_name
        if isinstance(self.interpreter, Python):
            outcome = self._interpret("actions")
            if self.interpreter.passive:
                outcome["actions"] = []
            _carry_out(outcome, self.interpreter.target_environ)
            return _only_set(outcome["variables"])
        code = self._interpret("code", shell=shell, style=style.name)["code"]
        return f"#!/usr/bin/env {shell}\n{code}" if self._has_shebang and style is OutputStyle.file else code


@contextmanager
def _blaming(name: str) -> Iterator[None]:
    try:
        yield
    except RezError:
        raise
    except Exception as error:
        raise RexError(f"in {name}: {type(error).__name__}: {error}") from error

"""The shells that reeve can configure. reeve writes their code, through `RexExecutor` or a context."""
from __future__ import annotations

from typing import Any, Iterable

from rez._transport import call
from rez.exceptions import RezPluginError, RezSystemError
from rez.rex import ActionInterpreter


class Shell(ActionInterpreter):
    _shell_name: str
    _extension: str

    @classmethod
    def name(cls) -> str:
        return cls._shell_name

    executable_name = name

    @classmethod
    def file_extension(cls) -> str:
        return cls._extension

    @classmethod
    def _find(cls) -> Any:
        return call("shell.find", {"name": cls._shell_name})

    @classmethod
    def executable_filepath(cls) -> str:
        return str(cls._find()["executable"])

    @property
    def executable(self) -> str:
        return self.executable_filepath()

    @classmethod
    def is_available(cls) -> bool:
        try:
            return bool(cls._find())
        except RezSystemError:
            return False

    @classmethod
    def get_syspaths(cls) -> list[str]:
        return list(cls._find()["systemPaths"])

    @classmethod
    def get_key_token(cls, key: str) -> str:
        return cls.get_all_key_tokens(key)[0]

    @classmethod
    def get_all_key_tokens(cls, key: str) -> list[str]:
        return [f"{{${key}}}" if cls._shell_name == "fish" else f"${{{key}}}", f"${key}"]

    @classmethod
    def line_terminator(cls) -> str:
        return "\n"

    @classmethod
    def join(cls, command: Iterable[str]) -> str:
        """One command line. As in a launch, variables in the words are still expanded."""
        operations = [{"op": "command", "line": list(map(str, command))}]
        written = call("rex.interpret", {"operations": operations, "view": "code", "shell": cls._shell_name})
        return str(written["code"]).rstrip("\n")


_classes: dict[str, type[Shell]] = {}


def get_shell_types() -> list[str]:
    return list(call("shell.names", {})["extensions"])


def get_shell_class(shell: str | None = None) -> type[Shell]:
    known = call("shell.names", {})
    name = shell or known["default"]
    if name not in known["extensions"]:
        raise RezPluginError(f"reeve cannot configure {name}\nhint: give one of {', '.join(known['extensions'])}")
    members = {"_shell_name": name, "_extension": known["extensions"][name]}
    return _classes.setdefault(name, type(name.capitalize(), (Shell,), members))


def create_shell(shell: str | None = None) -> Shell:
    return get_shell_class(shell)()

"""A context's environment, and the processes that run in it. They are this process's own children."""
from __future__ import annotations

import contextlib
import os
import shutil
import subprocess
from functools import partial
from typing import Any, Callable, Mapping, Optional

from rez._context_data import ContextData
from rez._functions import Fields
from rez._transport import call
from rez.rex import Action, OutputStyle, RexExecutor, _actions_from_wire, _carry_out, _environ_to_wire, _only_set

Environ = Optional[Mapping[str, str]]
ActionsCallback = Optional[Callable[[RexExecutor], Any]]


def given(**params: Any) -> dict[str, Any]:
    return {name: value for name, value in params.items() if value is not None}


def _start(args: Any, options: dict[str, Any]) -> subprocess.Popen[Any]:
    if options.get("text") or options.get("universal_newlines"):
        options.setdefault("encoding", "utf-8")
    return subprocess.Popen(args, **options)


class ContextLaunch(ContextData):
    def _record(self, callback: Callable[[RexExecutor], Any], parent: Environ, variables: dict[str, Any]) -> list[Any]:
        names = {
            "building": self.building,
            "testing": self.testing,
            "request": Fields({each.name: str(each) for each in self.requested_packages()}),
            "implicits": Fields({each.name: str(each) for each in self.implicit_packages}),
            "resolve": Fields({each.name: each for each in self._resolved()}),
        }
        executor = RexExecutor(globals_map=names, parent_environ=parent)
        executor._start_from(variables)
        callback(executor)
        return executor._recorded()

    def _interpret(self, view: str, parent_environ: Environ, **more: Any) -> Any:
        self._require_solved()
        context = self._wire(with_graph=False)
        return call(
            "context.interpret", {"context": context, "parent": _environ_to_wire(parent_environ), "view": view, **more}
        )

    def get_environ(self, parent_environ: Environ = None) -> dict[str, str]:
        """Only what the context sets."""
        return _only_set(self._interpret("variables", parent_environ)["variables"])

    def get_actions(self, parent_environ: Environ = None) -> list[Action]:
        return _actions_from_wire(self._interpret("actions", parent_environ)["actions"])

    def get_shell_code(
        self, shell: str | None = None, parent_environ: Environ = None, style: OutputStyle = OutputStyle.file
    ) -> str:
        return str(self._interpret("code", parent_environ, shell=shell, style=style.name)["code"])

    def apply(self, parent_environ: Environ = None) -> None:
        """Changes `os.environ`, and puts the context's PYTHONPATH at the front of `sys.path`."""
        _carry_out(self._interpret("actions", parent_environ), os.environ)

    def which(self, cmd: str, parent_environ: Environ = None, fallback: bool = False) -> str | None:
        found = shutil.which(cmd, path=self.get_environ(parent_environ).get("PATH", ""))
        return found or (shutil.which(cmd) if fallback else None)

    def execute_command(self, args: Any, parent_environ: Environ = None, **Popen_args: Any) -> subprocess.Popen[Any]:
        """The program inherits only `parent_environ`. A string is run by /bin/sh."""
        environ = _environ_to_wire(parent_environ) or {}
        _carry_out(self._interpret("actions", parent_environ), environ)
        return _start(args, dict(env=environ, **{"shell": isinstance(args, str), **Popen_args}))

    def execute_rex_code(
        self, code: str, filename: str | None = None, shell: str | None = None, parent_environ: Environ = None,
        **Popen_args: Any,
    ) -> Any:
        return self.execute_shell(
            shell, parent_environ, command="", block=False,
            actions_callback=lambda executor: executor.execute_code(code, filename), **Popen_args,
        )

    def execute_shell(
        self, shell: str | None = None, parent_environ: Environ = None, rcfile: str | None = None, norc: bool = False,
        stdin: Any = False, command: Any = None, quiet: bool = False, block: bool | None = None,
        actions_callback: ActionsCallback = None, post_actions_callback: ActionsCallback = None,
        context_filepath: str | None = None, start_new_session: bool = False, detached: bool = False,
        pre_command: Any = None, **Popen_args: Any,
    ) -> Any:
        """Gives a Popen, or if it blocks the status, output and errors. By default only an interactive shell blocks."""
        self._require_solved()
        words = None if command is None or isinstance(command, str) else list(map(str, command))
        hooks = given(before=actions_callback, after=post_actions_callback)
        launch = call(
            "context.prepareLaunch",
            given(
                context=self._wire(), parent=_environ_to_wire(parent_environ), shell=shell, rcfile=rcfile,
                program=words or None, command="" if words == [] else (None if words else command),
                contextFile=context_filepath and os.path.abspath(context_filepath),
                callbacks=list(hooks),
                stdin=bool(stdin), norc=bool(norc), quiet=bool(quiet), detached=bool(detached), onTerminal=os.isatty(0),
            ),
            {name: partial(self._record, hook, parent_environ) for name, hook in hooks.items()},
        )
        if stdin and stdin is not True:
            Popen_args["stdin"] = stdin
        front = pre_command.split() if isinstance(pre_command, str) else list(pre_command or ())
        child = _start(
            launch["terminal"] + front + launch["argv"],
            dict(env=launch["environ"], start_new_session=bool(start_new_session), **Popen_args),
        )
        # This keeps the scripts for as long as the child runs. Without it they still last for a day.
        with contextlib.suppress(OSError), open(launch["pidFile"], "w") as file:
            file.write(str(child.pid))
        if not (block or (block is None and not command and not stdin)):
            return child
        output, errors = child.communicate()
        return child.returncode, output, errors

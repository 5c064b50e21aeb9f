"""Runs a command line: a plug-in's in this process, and any other in reeve."""
from __future__ import annotations

import argparse
import subprocess
import sys
from typing import Any, NoReturn

from rez._installation import launcher
from rez.exceptions import RezError
from rez.plugin_managers import plugin_manager


def _parse(parser: argparse.ArgumentParser, mode: str | None, args: list[str]) -> tuple[Any, list[list[str]]]:
    if mode == "passthrough":
        options, rest = parser.parse_known_args(args)
        return options, [rest]
    groups: list[list[str]] = [[]]
    for word in args:
        if word == "--" and mode == "grouped":
            groups.append([])
        else:
            groups[-1].append(word)
    return parser.parse_args(groups[0]), groups[1:]


def _run_plugin(name: str, args: list[str]) -> Any:
    is_debugging = "--debug" in args
    try:
        module = plugin_manager.get_plugin_module("command", name)
        parser = argparse.ArgumentParser(prog=f"rez {name}", description=module.__doc__, conflict_handler="resolve")
        parser.add_argument("-v", "--verbose", action="count", default=0, help="say more")
        parser.add_argument("--debug", action="store_true", help="show the traceback of an error")
        module.setup_parser(parser)
        parser.set_defaults(cmd=name, parser=parser)
        options, groups = _parse(parser, getattr(module, "command_behavior", {}).get("arg_mode"), args)
        return module.command(options, parser, groups)
    except RezError as error:
        if is_debugging:
            raise
        return f"error: {error}"


def run(command: str | None = None) -> NoReturn:
    """Takes its arguments from sys.argv, and exits with the command's status."""
    line = [command, *sys.argv[1:]] if command else sys.argv[1:]
    if line and line[0] in plugin_manager._kind("command").places:
        sys.exit(_run_plugin(line[0], line[1:]) or 0)
    sys.stdout.flush()
    sys.exit(subprocess.call([launcher(), *line]))

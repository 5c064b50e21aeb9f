"""Reads a developer's definition as a build sees it, and the options that it adds to the command line."""
from __future__ import annotations

import argparse
import os
import shlex
from typing import Any, Callable

from rez.config import config
from rez.utils.sourcecode import SourceCode
from rez.version import Requirement

from .definitions import Loading, run_definition
from .preprocess import preprocessed
from .settings import environ_changes
from .sources import compile_module
from .values import encode


def _source(request: dict[str, Any]) -> Any:
    file = request["source"]["file"]
    objects = request["objects"]
    objects["build_variant_requires"] = [Requirement(text) for text in objects.get("build_variant_requires", [])]
    with Loading(config.package_definition_build_python_paths, os.path.dirname(file)):
        data = preprocessed(file, run_definition(request["source"], objects), objects)
    return {
        "data": {name: encode(value) for name, value in data.items() if not isinstance(value, SourceCode)},
        "code": {name: value.to_text(name) for name, value in data.items() if isinstance(value, SourceCode)},
        "environ": environ_changes(),
    }


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> Any:
        raise ValueError(message)


def _parser_of(source: dict[str, Any]) -> Parser:
    parser = Parser(prog="reeve build", usage=argparse.SUPPRESS, add_help=False)
    group = parser.add_argument_group("options of parse_build_args.py")
    exec(compile_module(source), {"parser": group, "__file__": source["file"]})
    return parser


def _build_options(request: dict[str, Any]) -> Any:
    parser = _parser_of(request["source"])
    return {"names": [name for each in parser._actions for name in each.option_strings], "help": parser.format_help()}


def _as_words(value: object) -> str:
    items = value if isinstance(value, (list, tuple)) else [int(value) if isinstance(value, bool) else value]
    return " ".join(shlex.quote(str(item)) for item in items)


def _build_arguments(request: dict[str, Any]) -> Any:
    parser = _parser_of(request["source"])
    try:
        values = vars(parser.parse_args(request["args"]))
    except SystemExit as ending:
        if ending.code:
            raise
        return None  # An option such as --version has done all that was asked.
    names = {action.dest for action in parser._actions}
    return {f"__PARSE_ARG_{name.upper()}": _as_words(value) for name, value in values.items() if name in names}


HANDLERS: dict[str, Callable[[Any], Any]] = {
    "source": _source,
    "build_options": _build_options,
    "build_arguments": _build_arguments,
}

"""Compiles definitions and the code inside them, keeping the file's own line numbers."""
from __future__ import annotations

import warnings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import CodeType, FunctionType
    from typing import Any

STRING_CODE = "<code in a string>"

# A backslash in a Windows path would otherwise be reported at every launch.
warnings.filterwarnings("ignore", category=SyntaxWarning)


def _content(source: dict[str, Any]) -> Any:
    return source["bytes"].encode("latin-1") if "bytes" in source else source["text"]


def _compile(code: Any, file: str) -> CodeType:
    compiled: CodeType = compile(code, file, "exec", dont_inherit=True)
    return compiled


def compile_module(source: dict[str, Any]) -> CodeType:
    return _compile(_content(source), source["file"])


def compile_file(path: str) -> CodeType:
    with open(path, "rb") as file:
        return _compile(file.read(), path)


def compile_content(content: str | dict[str, str], path: str) -> CodeType:
    """For a file as a remote repository holds it: as text, or in base64."""
    import binascii

    return _compile(content.encode() if isinstance(content, str) else binascii.a2b_base64(content["base64"]), path)


def compile_string(code: str) -> CodeType:
    import textwrap

    return _compile(textwrap.dedent(code), STRING_CODE)


def frame_name(file: str, function: str) -> str:
    """Commands find their definition from this, which is rez's form."""
    return f"<{file}:{function}>"


def file_of_frame(name: str | None) -> str | None:
    return name[1:].rpartition(":")[0] if name and name.startswith("<") and ":" in name else name


def compile_body_text(body: str, file: str, phase: str, line: int) -> CodeType:
    """`body` is all that follows the colon of a def on `line`."""
    return _compile("\n" * (line - 1) + "if 1:" + body, frame_name(file, phase))


def compile_body(function: FunctionType, source: dict[str, Any]) -> CodeType:
    """Commands run as a module, not as a call, so that "{name}" can see their local names."""
    import ast

    code = function.__code__
    if code.co_filename == source["file"]:
        content = _content(source)
    else:
        with open(code.co_filename, "rb") as file:
            content = file.read()
    module = ast.parse(content, code.co_filename)
    for node in ast.walk(module):
        if isinstance(node, ast.FunctionDef) and node.name == code.co_name:
            if code.co_firstlineno in (node.lineno, *(decorator.lineno for decorator in node.decorator_list)):
                module.body = node.body
                return _compile(module, frame_name(code.co_filename, code.co_name))
    raise TypeError("commands must be written with def")

"""Turns an exception into a problem and a line, with no traceback."""
from __future__ import annotations

from rez.exceptions import RexStopError

from .sources import STRING_CODE, file_of_frame


def describe_fault(error: BaseException, file: str) -> dict[str, object]:
    lines: dict[str | None, int | None] = {}
    frame = error.__traceback__
    while frame:
        lines[file_of_frame(frame.tb_frame.f_code.co_filename)] = frame.tb_lineno
        frame = frame.tb_next

    problem = f"{type(error).__name__}: {error}"
    kind = "error"
    if isinstance(error, RexStopError):
        problem = str(error)
        kind = "stop"
    elif isinstance(error, SyntaxError) and file_of_frame(error.filename) in (file, STRING_CODE):
        lines[file_of_frame(error.filename)] = error.lineno
        problem = f"{type(error).__name__}: {error.msg}"
    elif isinstance(error, (MemoryError, RecursionError)):
        problem = "the code or its values are nested too deeply"
    elif isinstance(error, ImportError) and (error.name or "").split(".")[0] == "rez":
        kind = "import"
        problem = problem.split(" (")[0]

    if "place" in vars(error):
        problem += f" ({vars(error)['place']})"
    if STRING_CODE in lines and file != STRING_CODE:
        problem += f" (at line {lines[STRING_CODE]} of the code)"
    return {"problem": problem.rstrip(": "), "line": lines.get(file) or None, "kind": kind}

"""How this package reaches reeve, which does all the work.

In reeve's own worker, which runs definitions and settings files, `ask` goes over the worker's channel. Everything else
goes to a `reeve serve`, which starts at first use.
"""
from __future__ import annotations

import os

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable

    Callbacks = dict[str, Callable[..., Any]]


class Refusal(Exception):
    """reeve could not answer a question."""


# Set by the worker.
worker_channel: Callable[..., Any] | None = None

# By a field of a request's `caller`, what gives its value: the state of this process that steers reeve.
caller_state: dict[str, Callable[[], Any]] = {}


def _caller() -> dict[str, Any]:
    try:
        folder = os.getcwd()
    except FileNotFoundError:
        folder = "/"
    return {"environ": dict(os.environ), "folder": folder, **{name: get() for name, get in list(caller_state.items())}}


def call(op: str, params: dict[str, Any], callbacks: Callbacks | None = None, writes: bool = False) -> Any:
    """Gives the operation's value, or raises one of rez.exceptions.

    reeve may call `callbacks` meanwhile, in this thread. If the server dies, only a call that neither writes nor has
    callbacks is made again.
    """
    from rez._server import request

    return request({"op": op, "params": params, "caller": _caller()}, callbacks or {}, not (writes or callbacks))


def ask(question: str, *args: str) -> Any:
    """About the settings or the machine. Raises Refusal."""
    return worker_channel(question, *args) if worker_channel else _answer(call("ask", _query(question, args)))


_remembered: dict[tuple[str, ...], Any] = {}


def remember(answers: Any) -> None:
    """Takes `[question, text, answer]` for `calculate`, which come with packages to spare a round trip for each."""
    for question, text, answer in answers:
        _remembered[question, text] = answer


def calculate(question: str, *args: str) -> Any:
    """As `ask`, about versions, which do not depend on the caller."""
    if (question, *args) in _remembered:
        return _remembered[(question, *args)]
    if worker_channel:
        return worker_channel(question, *args)
    from rez._server import request

    return _answer(request({"op": "ask", "params": _query(question, args)}, {}, True))


def _query(question: str, args: tuple[str, ...]) -> dict[str, Any]:
    return {"question": question, "args": args}


def _answer(answer: dict[str, Any]) -> Any:
    if "error" in answer:
        raise Refusal(answer["error"])
    return answer.get("value")

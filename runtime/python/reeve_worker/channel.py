"""Lines of JSON on descriptor 3. Standard output belongs to the packages' own print calls.

src/domain/worker/protocol.ts describes the messages. The worker has one thread, so conversations nest: a request
that arrives while a query waits is served to its end first, and an answer that comes out of turn is held by its id.
The worker ends when the channel closes, without running a package's exit handlers.
"""
from __future__ import annotations

import os
import sys

from rez import _transport
from rez._transport import Refusal as Refusal

from . import wire

# Importing typing would add a third to the worker's start-up.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable

DESCRIPTOR = 3


class Channel:
    def __init__(self, handle: Callable[[Any], Any]) -> None:
        # Programs that a package starts must not hold the channel open, or write to it.
        os.set_inheritable(DESCRIPTOR, False)
        os.set_blocking(DESCRIPTOR, True)
        self._handle = handle
        self._incoming = open(DESCRIPTOR, "rb", closefd=False)
        self._outgoing = open(DESCRIPTOR, "wb", closefd=False)
        self._conversations: list[int] = []
        self._answers: dict[int, Any] = {}

    def ask(self, query: dict[str, Any]) -> Any:
        conversation = self._conversations[-1]
        self._send({"id": conversation, "query": query})
        # To answer, reeve may need another definition to be run first.
        while conversation not in self._answers:
            self.receive()
        answer = self._answers.pop(conversation)
        if "error" in answer:
            raise Refusal(answer["error"])
        return answer["value"]

    def receive(self) -> None:
        try:
            line = self._incoming.readline()
        except ConnectionError:
            line = b""
        if not line:
            os._exit(0)
        message = wire.loads(line)
        if "argv" in message:
            sys.argv[:] = message["argv"]
            return
        if "answer" in message:
            self._answers[message["id"]] = message["answer"]
            return
        self._conversations.append(message["id"])
        reply = self._handle(message["request"])
        self._send({"id": self._conversations.pop(), "reply": reply})

    def _send(self, message: dict[str, Any]) -> None:
        # What a package printed must come out before whatever reeve does next.
        for stream in (sys.stdout, sys.stderr):
            try:
                stream.flush()
            except (OSError, ValueError, AttributeError):
                pass  # The reader has gone, or a package replaced the stream.
        try:
            self._outgoing.write(wire.dumps(message).encode() + b"\n")
            self._outgoing.flush()
        except ConnectionError:
            os._exit(0)


_channel: Channel


def serve(handle: Callable[[Any], Any]) -> None:
    global _channel
    _channel = Channel(handle)
    _transport.worker_channel = ask
    while True:
        _channel.receive()


def ask(question: str, *args: str, **extra: Any) -> Any:
    return _channel.ask({"ask": question, "args": args, **extra})

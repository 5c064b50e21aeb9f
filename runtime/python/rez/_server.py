"""This process's `reeve serve`. docs/serve.md describes the messages.

There is no reader thread, which a fork would lose and a host application might not expect. Of the threads that wait,
one reads, and passes each message to the thread whose request it belongs to.

Where a resident engine runs, it answers for the server. It may end at any time, so a request that cannot be made a
second time goes to a server that is this process's alone.
"""
from __future__ import annotations

import itertools
import json
import os
import select
import subprocess
import threading
from typing import Any, Callable

from rez import exceptions
from rez._installation import launcher, node

PROTOCOL = 1
DEPTH = "REEVE_SERVE_DEPTH"
DEEPEST = 4
POLL_MILLISECONDS = 100

# For a failure to which its operation has given no class.
_CLASSES = {
    "invalid-text": "PackageRequestError",
    "invalid-file": "PackageMetadataError",
    "invalid-variable": "ConfigurationError",
    "package-not-found": "PackageNotFoundError",
    "resolve-failed": "ResolvedContextError",
    "internal": "RezSystemError",
}


class Gone(exceptions.RezSystemError):
    """The server has ended."""


def _server_environ() -> dict[str, str]:
    """A host's or a context's other variables, such as LD_LIBRARY_PATH, are not meant for Node."""
    kept = (
        "HOME", "XDG_CACHE_HOME", "TMPDIR", "TZ", "LANG", "USER", "LOGNAME", "REEVE_NODE", "XDG_RUNTIME_DIR",
    )
    environ = {name: os.environ[name] for name in kept if name in os.environ}
    if node():
        environ.setdefault("REEVE_NODE", node())
    return {**environ, "PATH": os.environ.get("PATH", "") + ":/usr/local/bin:/usr/bin:/bin"}


class Server:
    def __init__(self, may_share: bool) -> None:
        try:
            # In a session of its own, so that Ctrl-C is the client's to handle.
            self._process = subprocess.Popen(
                [launcher(), "serve"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0, cwd="/",
                env={**_server_environ(), "_REEVE_SHARED": "1" if may_share else ""}, start_new_session=True,
            )
        except OSError as error:
            raise exceptions.RezSystemError(
                f"cannot start {launcher()}: {error.strerror}\nhint: name the reeve command in REEVE_COMMAND"
            ) from None
        assert self._process.stdin and self._process.stdout
        self._pipes = (self._process.stdin, self._process.stdout)
        self._ids = itertools.count(1)
        self._sending = threading.Lock()
        self._changed = threading.Condition()
        self._inboxes: dict[int, list[Any]] = {}
        self._unread = bytearray()
        self._is_being_read = False
        self.has_ended = False

    def is_running(self) -> bool:
        return not self.has_ended and self._process.poll() is None

    def close(self) -> None:
        for pipe in self._pipes:
            pipe.close()

    def disown(self) -> None:
        """In a fork's child, which must neither use the parent's server nor keep it alive."""
        self.close()
        self._process.returncode = 0

    def request(self, request: dict[str, Any], callbacks: dict[str, Callable[..., Any]]) -> dict[str, Any]:
        number = next(self._ids)
        self._inboxes[number] = []
        try:
            self._send({"id": number, **request})
            message = self._receive(number)
            while "callback" in message:
                self._send({"id": number, "answer": {"value": callbacks[message["callback"]](*message["args"])}})
                message = self._receive(number)
            return message
        except Gone:
            raise
        except BaseException:
            try:
                self._send({"id": number, "cancel": True})
            except Gone:
                pass
            raise
        finally:
            del self._inboxes[number]

    def _send(self, message: dict[str, Any]) -> None:
        data = memoryview(json.dumps(message, default=_as_text).encode() + b"\n")
        with self._sending:
            try:
                while data:
                    data = data[self._pipes[0].write(data):]
            except (OSError, ValueError):
                raise self._gone() from None
            finally:
                # Half a line would spoil every later one.
                self.has_ended = self.has_ended or len(data) > 0

    def _gone(self) -> Gone:
        self.has_ended = True
        return Gone("reeve serve ended before it had answered\nhint: any message of its own is on standard error")

    def _receive(self, number: int) -> dict[str, Any]:
        while True:
            with self._changed:
                while self._is_being_read and not self._inboxes[number]:
                    self._changed.wait()
                if self._inboxes[number]:
                    return dict(self._inboxes[number].pop(0))
                self._is_being_read = True
            try:
                self._read()
            finally:
                with self._changed:
                    self._is_being_read = False
                    self._changed.notify_all()

    def _read_chunk(self) -> bytes:
        """A frozen engine keeps the pipe open. Its launcher notices, and ends."""
        if hasattr(select, "poll"):
            readable = select.poll()
            readable.register(self._pipes[1], select.POLLIN)
            while not readable.poll(POLL_MILLISECONDS):
                if self._process.poll() is not None and not readable.poll(0):
                    return b""
        return self._pipes[1].read(1 << 20)

    def _read(self) -> None:
        try:
            chunk = self._read_chunk()
        except (OSError, ValueError):
            chunk = b""
        if not chunk:
            raise self._gone()
        self._unread += chunk
        if b"\n" not in chunk:
            return
        *lines, self._unread = self._unread.split(b"\n")
        for message in map(json.loads, lines):
            if message.get("protocol", PROTOCOL) != PROTOCOL:
                self.has_ended = True
                raise exceptions.RezSystemError(
                    f"{launcher()} speaks protocol {message['protocol']}, and this rez package {PROTOCOL}"
                    "\nhint: install the rez package from that reeve"
                )
            self._inboxes.get(message.get("id"), []).append(message)


def _as_text(value: object) -> Any:
    if isinstance(value, (set, frozenset)):
        return list(value)
    return os.fspath(value) if isinstance(value, os.PathLike) else str(value)


# By whether the engine may answer for it.
_servers: dict[bool, Server] = {}
_starting = threading.Lock()


def _after_fork() -> None:
    global _starting
    for server in _servers.values():
        server.disown()
    _servers.clear()
    _starting = threading.Lock()


os.register_at_fork(after_in_child=_after_fork)


def _engine_may_run() -> bool:
    """A first guess, which spares most programs a second server. bin/reeve decides."""
    folders = [os.environ.get(name, "") for name in ("XDG_RUNTIME_DIR", "TMPDIR")]
    base = next((folder for folder in folders if folder.startswith("/")), "/tmp")
    return os.path.isdir(f"{base}/reeve-engine-{os.geteuid()}")


def _running_server(may_share: bool) -> Server:
    with _starting:
        may_share = may_share and (True in _servers or _engine_may_run())
        server = _servers.get(may_share)
        if not server or not server.is_running():
            if server:
                server.close()
            server = _servers[may_share] = Server(may_share)
        return server


def _mark_depth(caller: dict[str, Any]) -> None:
    """A definition that uses the API to read itself would otherwise start servers without end."""
    from rez import _transport

    depth = int(caller["environ"].get(DEPTH, 0))
    if depth >= DEEPEST:
        raise exceptions.RezSystemError(
            "a definition or a settings file uses the API in a way that needs that same file to be read"
        )
    if _transport.worker_channel:
        caller["environ"][DEPTH] = str(depth + 1)


def request(message: dict[str, Any], callbacks: dict[str, Callable[..., Any]], may_repeat: bool) -> Any:
    if "caller" in message:
        _mark_depth(message["caller"])
    try:
        reply = _running_server(may_repeat).request(message, callbacks)
    except Gone:
        if not may_repeat:
            raise
        reply = _running_server(False).request(message, callbacks)
    if "error" not in reply:
        return reply["value"]
    error = reply["error"]
    kind = getattr(exceptions, error.get("exception") or _CLASSES.get(error["code"], "RezError"))
    raised = kind(error["message"] + (f"\nhint: {error['hint']}" if error["hint"] else ""))
    raised.code = error["code"]
    raise raised

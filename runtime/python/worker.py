"""reeve's CPython worker. It runs the Python of packages and settings; what that means is decided in reeve."""
import os
import sys

import _signal  # type: ignore[import]  # The module `signal` would bring in `enum`, which takes milliseconds.


def connect(path: str, number: str) -> None:
    """A worker that a launcher starts for the resident engine has to make its own channel."""
    import _socket

    channel = _socket.socket(_socket.AF_UNIX)
    try:
        channel.connect(path)
        channel.sendall(("worker %s %d\n" % (number, os.getpid())).encode())
    except OSError:
        os._exit(1)
    descriptor = channel.detach()
    if descriptor != 3:
        os.dup2(descriptor, 3)
        os.close(descriptor)


if __name__ == "__main__":
    if sys.hexversion < 0x03070000:
        sys.exit("%s is older than Python 3.7" % sys.executable)
    # Ctrl-C reaches the whole process group, and must not leave a traceback from here.
    _signal.signal(_signal.SIGINT, _signal.SIG_DFL)
    if sys.argv[1:]:
        connect(*sys.argv[1:])
    sys.path.insert(0, os.path.dirname(os.path.abspath(__file__)))

    from reeve_worker import channel, handlers

    channel.serve(handlers.handle)

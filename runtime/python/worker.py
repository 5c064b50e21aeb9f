"""reeve's CPython worker. It runs the Python of packages and settings; what that means is decided in reeve."""
import os
import signal
import sys

if __name__ == "__main__":
    if sys.hexversion < 0x03070000:
        sys.exit("%s is older than Python 3.7" % sys.executable)
    # Ctrl-C reaches the whole process group, and must not leave a traceback from here.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.path.insert(0, os.path.dirname(os.path.abspath(__file__)))

    from reeve_worker import channel, handlers

    channel.serve(handlers.handle)

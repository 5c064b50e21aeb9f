"""Runs a program on a pseudo-terminal, types each line of standard input, and prints all that the terminal showed."""
import os
import pty
import select
import sys

lines = sys.stdin.buffer.read().splitlines(keepends=True)
pid, terminal = pty.fork()
if pid == 0:
    os.execvp(sys.argv[1], sys.argv[1:])
shown = b""
try:
    # A line editor drops what is typed before it starts, so each line waits for output and then for silence.
    while select.select([terminal], [], [], 0.4 if lines and shown else 30)[0] or lines:
        if select.select([terminal], [], [], 0)[0]:
            shown += os.read(terminal, 65536)
        else:
            os.write(terminal, lines.pop(0))
    os.kill(pid, 9)
except OSError:
    pass
sys.stdout.buffer.write(shown)

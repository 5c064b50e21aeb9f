"""Becomes a Python in which rez imports. Usage: enter.py CACHE_FOLDER [ARGUMENT...]

PYTHONPATH would leak into every program that the script starts, so this makes a small virtual environment instead.
sys.executable can then import rez too.
"""
import os
import site
import sys
import zlib


def make_environment(folder: str, interpreter: str, paths: str) -> None:
    packages = os.path.join(folder, "lib", "python%d.%d" % sys.version_info[:2], "site-packages")
    os.makedirs(packages)
    os.mkdir(os.path.join(folder, "bin"))
    os.symlink("lib", os.path.join(folder, "lib64"))
    os.symlink(interpreter, os.path.join(folder, "bin", "python"))
    with open(os.path.join(folder, "pyvenv.cfg"), "w") as file:
        file.write("home = %s\ninclude-system-site-packages = false\n" % os.path.dirname(interpreter))
    with open(os.path.join(packages, "reeve.pth"), "w") as file:
        file.write(paths)


def environment_in(cache: str) -> str:
    interpreter = os.path.realpath(sys.executable)
    here = os.path.dirname(os.path.abspath(__file__))
    # The packages of the Python that was chosen come after ours, so an installed rez does not win.
    folders = [here, *filter(os.path.isdir, site.getsitepackages())]
    paths = "".join("import site; site.addsitedir(%a)\n" % each for each in folders)
    folder = os.path.join(cache, "python-v1-%08x" % zlib.crc32(ascii([interpreter, sys.version, paths]).encode()))
    if os.path.exists(os.path.join(folder, "bin", "python")):
        return folder
    import shutil
    import tempfile

    try:
        os.makedirs(cache, mode=0o700, exist_ok=True)
        fresh = tempfile.mkdtemp(prefix=".python-", dir=cache)
    except OSError:
        folder = fresh = tempfile.mkdtemp(prefix="reeve-python-")
    make_environment(fresh, interpreter, paths)
    try:
        os.rename(fresh, folder)
    except OSError:
        if not os.path.exists(os.path.join(folder, "bin", "python")):
            return fresh
        shutil.rmtree(fresh)  # Another process was quicker.
    return folder


if __name__ == "__main__":
    if sys.hexversion < 0x03070000:
        sys.exit("error: %s is older than Python 3.7\nhint: name a later one in REEVE_PYTHON" % sys.executable)
    python = os.path.join(environment_in(sys.argv[1]), "bin", "python")
    os.execv(python, [python, "-E", *sys.argv[2:]])

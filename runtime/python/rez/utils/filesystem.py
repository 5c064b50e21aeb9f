"""Helpers for files that clients of rez use."""
from __future__ import annotations

import os
import shutil
import stat
from contextlib import contextmanager, suppress
from typing import Any, Callable, Iterator


@contextmanager
def retain_cwd() -> Iterator[None]:
    start = os.getcwd()
    try:
        yield
    finally:
        os.chdir(start)


@contextmanager
def make_path_writable(path: str) -> Iterator[None]:
    mode = stat.S_IMODE(os.stat(path).st_mode)
    if os.access(path, os.W_OK):
        yield
        return
    os.chmod(path, mode | stat.S_IWUSR)
    try:
        yield
    finally:
        os.chmod(path, mode)


def safe_makedirs(path: str) -> None:
    os.makedirs(path, exist_ok=True)


def safe_listdir(path: str) -> list[str]:
    with suppress(FileNotFoundError, NotADirectoryError):
        return os.listdir(path)
    return []


def safe_remove(path: str) -> None:
    with suppress(FileNotFoundError):
        if os.path.isdir(path) and not os.path.islink(path):
            shutil.rmtree(path)
        else:
            os.remove(path)


def forceful_rmtree(path: str) -> None:
    """Read-only folders too."""
    for folder, _, _ in os.walk(path) if not os.path.islink(path) else []:
        if not os.access(folder, os.W_OK):
            os.chmod(folder, stat.S_IRWXU)
    shutil.rmtree(path)


def safe_rmtree(path: str) -> None:
    with suppress(FileNotFoundError):
        shutil.rmtree(path)


def additive_copytree(src: str, dst: str, symlinks: bool = False, ignore: Callable[..., Any] | None = None) -> None:
    """As shutil.copytree, into a folder that may exist."""
    os.makedirs(dst, exist_ok=True)
    names = os.listdir(src)
    for name in set(names) - set(ignore(src, names) if ignore else []):
        source = os.path.join(src, name)
        if os.path.isdir(source) and not (symlinks and os.path.islink(source)):
            additive_copytree(source, os.path.join(dst, name), symlinks, ignore)
        else:
            shutil.copy2(source, os.path.join(dst, name), follow_symlinks=not symlinks)


def copytree(src: str, dst: str, symlinks: bool = False, ignore: Any = None, hardlinks: bool = False) -> None:
    copy: Any = os.link if hardlinks else shutil.copy2
    shutil.copytree(src, dst, symlinks, ignore, copy)


def canonical_path(path: str) -> str:
    from rez.package_repository import RemotePackageRepository, is_remote

    return RemotePackageRepository(path).location if is_remote(os.fspath(path)) else os.path.realpath(path)


def is_subdirectory(path_a: str, path_b: str) -> bool:
    outer = canonical_path(path_b)
    return os.path.commonpath([canonical_path(path_a), outer]) == outer


def walk_up_dirs(path: str) -> Iterator[str]:
    folder = os.path.abspath(path)
    while folder != os.path.dirname(folder):
        yield folder
        folder = os.path.dirname(folder)
    yield folder


def to_posixpath(path: str) -> str:
    return path.replace("\\", "/")


to_nativepath = to_posixpath

"""Runs one step of a recipe in Python, or describes the recipe: recipe.py FILE STEP."""
from __future__ import annotations

import contextlib
import json
import os
import runpy
import sys
import traceback
from types import SimpleNamespace
from typing import Any

STEPS = ("extract", "build", "install", "post_install")
VEE_ONLY_STEPS = ("init", "fetch", "inspect", "relocate", "optlink", "develop")


def load(file: str) -> Any:
    with contextlib.redirect_stdout(sys.stderr):
        names = runpy.run_path(file)
        if "Package" not in names:
            sys.exit("it defines no class Package")
        return names["Package"]()


def describe(recipe: Any) -> None:
    for step in VEE_ONLY_STEPS:
        if hasattr(recipe, step):
            sys.exit(f"it defines {step}, and the steps that a recipe can take over are {', '.join(STEPS)}")
    values = {key: str(getattr(recipe, key)) for key in ("url", "version") if getattr(recipe, key, None)}
    print(json.dumps({**values, "steps": [step for step in STEPS if hasattr(recipe, step)]}))


def package() -> SimpleNamespace:
    keys = ("package_path", "build_path", "install_path", "install_name")
    paths = {key: os.environ.get(f"VEE_{key.upper()}") for key in keys}
    return SimpleNamespace(name=os.environ["VEE_PACKAGE_NAME"], version=os.environ["VEE_PACKAGE_VERSION"], **paths)


def main(file: str, step: str) -> None:
    if step != "describe":
        getattr(load(file), step)(package())
        return
    try:
        describe(load(file))
    except Exception as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file]
        sys.exit("".join(f"line {line}: " for line in lines[-1:]) + f"{type(error).__name__}: {error}")


if __name__ == "__main__":
    # The folder of this file holds reeve's stand-in for rez, which a recipe must not find.
    del sys.path[0]
    main(*sys.argv[1:])

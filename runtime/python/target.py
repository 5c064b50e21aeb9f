"""Answers questions about a Python project, in the interpreter that it is built for."""
from __future__ import annotations

import email
import importlib
import json
import os
import sys
from typing import Any


def library(*names: str) -> Any:
    """The first that is installed. pip carries its own copies."""
    for name in names[:-1]:
        try:
            return importlib.import_module(name)
        except ImportError:
            pass
    return importlib.import_module(names[-1])


def parse_requirement(text: str) -> Any:
    return library("pip._vendor.packaging.requirements", "packaging.requirements").Requirement(text)


def applies(requirement: Any, extras: list[str]) -> bool:
    return not requirement.marker or any(requirement.marker.evaluate({"extra": extra}) for extra in ["", *extras])


def declared(path: str) -> list[str]:
    """`path` is a wheel, or a dist-info or egg-info folder."""
    if os.path.isfile(path):
        import zipfile

        with zipfile.ZipFile(path) as wheel:
            name = min((name for name in wheel.namelist() if name.endswith(".dist-info/METADATA")), key=len)
            return email.message_from_bytes(wheel.read(name)).get_all("Requires-Dist", [])
    return list(library("importlib.metadata").Distribution.at(path).requires or [])


def dependencies(path: str, *extras: str) -> Any:
    requirements = (parse_requirement(text) for text in declared(path))
    return [
        {"name": each.name, "extras": sorted(each.extras), "specifier": str(each.specifier), "url": each.url or ""}
        for each in requirements
        if applies(each, list(extras))
    ]


def can_build(folder: str) -> bool:
    """Whether what the project needs for its build is installed, so that no index has to be reached."""
    texts = ["setuptools", "wheel"]
    try:
        if os.path.exists(f"{folder}/pyproject.toml"):
            with open(f"{folder}/pyproject.toml", encoding="utf-8") as file:
                project = library("tomllib", "pip._vendor.tomli").loads(file.read())
            texts = project.get("build-system", {}).get("requires", texts)
        version_of = library("importlib.metadata").version
        needed = [each for each in map(parse_requirement, texts) if applies(each, [])]
        return all(each.specifier.contains(version_of(each.name), prereleases=True) for each in needed)
    except (ImportError, ValueError):
        return False


if __name__ == "__main__":
    del sys.path[0]
    question, *arguments = sys.argv[1:]
    print(json.dumps(dependencies(*arguments) if question == "dependencies" else can_build(*arguments)))

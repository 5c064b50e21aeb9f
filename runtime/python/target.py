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


def distributions(folder: str) -> Any:
    """What `pip install --target` has put into a folder."""
    found = list(library("importlib.metadata").distributions(path=[folder]))
    declared_by = [[parse_requirement(text) for text in each.requires or []] for each in found]
    canonical = library("pip._vendor.packaging.utils", "packaging.utils").canonicalize_name

    def describe(one: Any, requirements: list[Any]) -> Any:
        fields = one.metadata
        name = canonical(fields["Name"])
        wanted = [each for others in declared_by for each in others if canonical(each.name) == name]
        extras = [extra for each in wanted if applies(each, []) for extra in each.extras]
        return {
            "name": fields["Name"],
            "version": one.version,
            "summary": fields.get("Summary") or "",
            "author": " ".join(filter(None, (fields.get("Author"), fields.get("Author-email")))),
            "home": fields.get("Home-page") or "",
            "pure": "root-is-purelib: true" in (one.read_text("WHEEL") or "").lower(),
            "files": [str(path) for path in one.files or []],
            "requires": [
                {"name": each.name, "specifier": str(each.specifier), "marker": str(each.marker or "")}
                for each in requirements
                if applies(each, extras)
            ],
        }

    return [describe(one, requirements) for one, requirements in zip(found, declared_by)]


if __name__ == "__main__":
    del sys.path[0]
    question, *arguments = sys.argv[1:]
    answers: Any = {"dependencies": dependencies, "distributions": distributions}
    print(json.dumps(answers.get(question, can_build)(*arguments)))

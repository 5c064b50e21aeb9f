"""Answers questions about a Python project, in the interpreter that it is built for."""
from __future__ import annotations

import csv
import email
import importlib
import json
import os
import sys
from typing import Any

INFO_FOLDERS = (".dist-info", ".egg-info")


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


def canonical(name: str) -> str:
    return str(library("pip._vendor.packaging.utils", "packaging.utils").canonicalize_name(name))


class Installed:
    """A dist-info or egg-info folder.

    Python 3.7 has no importlib.metadata, and from 3.12 it hides the files that `pip install --target` has moved.
    """

    def __init__(self, path: str) -> None:
        self.path = path
        self.fields = email.message_from_string(self.text("METADATA") or self.text("PKG-INFO"))
        self.declared: list[str] = self.fields.get_all("Requires-Dist") or self.egg_requirements()

    @property
    def requirements(self) -> list[Any]:
        return [parse_requirement(text) for text in self.declared]

    def text(self, name: str) -> str:
        try:
            with open(os.path.join(self.path, name), encoding="utf-8", errors="replace") as file:
                return file.read()
        except FileNotFoundError:
            return ""

    def files(self) -> list[str]:
        recorded = [row[0] for row in csv.reader(self.text("RECORD").splitlines()) if row]
        own = os.path.basename(self.path)
        return recorded or [os.path.normpath(f"{own}/{line}") for line in self.text("installed-files.txt").splitlines()]

    def egg_requirements(self) -> list[str]:
        """In requires.txt, a heading `[EXTRA:MARKER]` holds for the lines below it."""
        texts = []
        condition = ""
        for line in filter(None, map(str.strip, self.text("requires.txt").splitlines())):
            if line.startswith("["):
                extra, _, marker = line[1:-1].partition(":")
                condition = " and ".join(filter(None, (marker and f"({marker})", extra and f'extra == "{extra}"')))
            else:
                texts.append(f"{line} ; {condition}" if condition else line)
        return texts


def declared(path: str) -> list[str]:
    """`path` is a wheel, or a dist-info or egg-info folder."""
    if os.path.isfile(path):
        import zipfile

        with zipfile.ZipFile(path) as wheel:
            name = min((name for name in wheel.namelist() if name.endswith(".dist-info/METADATA")), key=len)
            return email.message_from_bytes(wheel.read(name)).get_all("Requires-Dist", [])
    return Installed(path).declared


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
    found = [Installed(os.path.join(folder, name)) for name in os.listdir(folder) if name.endswith(INFO_FOLDERS)]
    extras: dict[str, set[str]] = {canonical(each.fields["Name"]): set() for each in found}

    def needs(one: Installed) -> list[Any]:
        return [each for each in one.requirements if applies(each, list(extras[canonical(one.fields["Name"])]))]

    # An extra may ask for more extras, of its own project or of another.
    growing = True
    while growing:
        growing = False
        for each in [each for one in found for each in needs(one)]:
            known = extras.setdefault(canonical(each.name), set())
            growing = growing or not known.issuperset(each.extras)
            known.update(each.extras)

    return [
        {
            "name": one.fields["Name"],
            "version": one.fields["Version"],
            "summary": one.fields.get("Summary") or "",
            "author": " ".join(filter(None, (one.fields.get("Author"), one.fields.get("Author-email")))),
            "home": one.fields.get("Home-page") or "",
            "pure": "root-is-purelib: true" in one.text("WHEEL").lower(),
            "files": one.files(),
            "requires": [
                {"name": each.name, "specifier": str(each.specifier), "marker": str(each.marker or "")}
                for each in needs(one)
            ],
        }
        for one in found
    ]


if __name__ == "__main__":
    del sys.path[0]
    question, *arguments = sys.argv[1:]
    answers: Any = {"dependencies": dependencies, "distributions": distributions}
    print(json.dumps(answers.get(question, can_build)(*arguments)))

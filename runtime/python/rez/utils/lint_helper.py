"""Lets a definition import the names of rex to quieten a linter. Commands get the real ones regardless."""


def used(name: object) -> None:
    """Marks an import as used."""


def __getattr__(name: str) -> None:
    if name.startswith("__"):
        raise AttributeError(name)

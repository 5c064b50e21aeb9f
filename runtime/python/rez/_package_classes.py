"""Package and Variant, apart from rez.packages so that a launch imports no more than it needs."""
from __future__ import annotations

from rez._package_bases import (
    OPTIONAL_ATTRIBUTES, REQUIREMENT_LISTS, VARIANT_ATTRIBUTES, PackageBaseResourceWrapper, PackageConfig, failure,
    typed,
)
from rez._transport import call, remember
from rez._values import decode
from rez.config import Config, config

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Iterator

    from rez.version import Requirement


class Package(PackageBaseResourceWrapper):
    """Its definition is read when an attribute is, so a broken one raises only then."""

    _kind = "package"
    keys = OPTIONAL_ATTRIBUTES | {"name", "version", "base", "config"}
    is_package = True
    is_variant = False
    # The descriptions of the packages that were listed with it.
    _listed_with: list[dict[str, Any]] = []

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_listed_with": []}

    def _read_for(self, key: str) -> Any:
        """Many callers want one package of a listing. A caller that reads a second gets all the rest at once."""
        facts = self._facts
        if key not in facts and "error" not in facts:
            is_second = any(each.get("was_read") for each in self._listed_with)
            unread = [each for each in self._listed_with if key not in each and "error" not in each]
            batch = unread if is_second else [facts]
            refs = [Package._from_wire(each)._ref() for each in batch]
            for each, read in zip(batch, call("package.read", {"packages": refs})):
                remember(read.pop("answers", ()))
                each.update(read, was_read=True)
        if key not in facts:
            raise failure(**facts["error"])
        return facts[key]

    def _written_names(self) -> list[str]:
        return list(self._read_for("attributes"))

    def _written(self, name: str) -> Any:
        return decode(self._read_for("attributes")[name])

    def _setting(self, name: str, own: object) -> Any:
        return call("package.setting", {**self._ref(), "setting": name})

    def _is_late(self, name: str) -> bool:
        return name in self._written_names() and getattr(self._written(name), "late_binding", False) is True

    def _attribute(self, name: str) -> Any:
        if name not in self._written_names():
            if name in OPTIONAL_ATTRIBUTES:
                return None
            raise AttributeError(f"the package {self._qualified()} has no attribute {name!r}")
        fault = self._facts.get("faults", {}).get(name)
        if fault:
            raise failure("PackageMetadataError", fault)
        return typed(name, self._late_value(name) if self._is_late(name) else self._written(name))

    @property
    def uri(self) -> str:
        return str(self._facts["uri"])

    @property
    def qualified_name(self) -> str:
        return self._qualified()

    def as_exact_requirement(self) -> str:
        return f"{self.name}=={self._facts['version']}"

    @property
    def parent(self) -> Any:
        from rez.packages import PackageFamily

        return PackageFamily._from_wire({"location": self._facts["location"], "name": self.name})

    @property
    def data(self) -> dict[str, Any]:
        data = {name: self._written(name) for name in self._written_names()}
        if self._facts["base"] is None and data.pop("versions", None):
            data.pop("version_overrides", None)
            data["version"] = self._facts["version"]
        return data

    @property
    def config(self) -> Config:
        own = self._written("config") if "config" in self._written_names() else None
        return PackageConfig(self, own) if own else config

    def arbitrary_keys(self) -> set[str]:
        return set(self.data) - self.keys

    def validate_data(self) -> None:
        self._written_names()
        for fault in self._facts.get("faults", {}).values():
            raise failure("PackageMetadataError", fault)

    def validated_data(self) -> dict[str, Any]:
        """The attributes that have a value. A @late one is its SourceCode."""
        self.validate_data()
        names = dict.fromkeys([*self.data, "name", "version", "base"])
        values = {name: self._written(name) if self._is_late(name) else getattr(self, name) for name in names}
        return {name: value for name, value in values.items() if value is not None}

    @property
    def num_variants(self) -> int:
        return len(self.variants or ())

    @property
    def is_relocatable(self) -> bool:
        return bool(call("package.portability", self._ref())["relocatable"])

    @property
    def is_cachable(self) -> bool:
        return bool(call("package.portability", self._ref())["cachable"])

    def iter_variants(self) -> Iterator[Variant]:
        self.variants  # Raises if they are not valid.
        for place in self._read_for("places"):
            variant = Variant._from_wire({**self._facts, **place}, self.context)
            variant._own_package = self
            yield variant

    def get_variant(self, index: int | None = None) -> Variant | None:
        return next((variant for variant in self.iter_variants() if variant.index == index), None)


class Variant(PackageBaseResourceWrapper):
    _kind = "variant"
    keys = (Package.keys - {"variants"}) | {"index", "root", "subpath"}
    is_package = False
    is_variant = True
    _own_package: Package | None = None

    def _ref(self) -> dict[str, Any]:
        return {**super()._ref(), "index": self.index}

    def set_context(self, context: Any) -> None:
        super().set_context(context)
        self._own_package = None

    def _new_parent(self) -> Package:
        package: Package = Package._from_wire(self._facts, self.context)
        return package

    def _attribute(self, name: str) -> Any:
        if name == "requires":
            return [*(self.parent.requires or ()), *self.variant_requires]
        if name == "variants" and name in self.parent._written_names():
            return self.parent._written(name)  # As in rez, a variant has them as text.
        if name in VARIANT_ATTRIBUTES and self.parent._is_late(name):
            return typed(name, self._late_value(name))
        return self.parent.__getattr__(name)

    @property
    def parent(self) -> Package:
        if self._own_package is None:
            self._own_package = self._new_parent()
        return self._own_package

    @property
    def index(self) -> int | None:
        return self._facts["index"]  # type: ignore[no-any-return]

    @property
    def root(self) -> str | None:
        if self._facts["root"] is None and self._facts["location"].startswith("memory@"):
            return self.repository._root_of(self)
        return self._facts["root"]  # type: ignore[no-any-return]

    @property
    def subpath(self) -> str | None:
        return self._facts["subpath"]  # type: ignore[no-any-return]

    def _indexed(self, text: str) -> str:
        return f"{text}[{'' if self.index is None else self.index}]"

    @property
    def uri(self) -> str:
        return self._indexed(self._facts["uri"])

    @property
    def qualified_name(self) -> str:
        return self._indexed(self._qualified())

    @property
    def qualified_package_name(self) -> str:
        return self._qualified()

    @property
    def config(self) -> Config:
        return self.parent.config

    @property
    def data(self) -> None:
        """A variant has no definition of its own. See `parent.data`."""

    def arbitrary_keys(self) -> set[str]:
        return self.parent.arbitrary_keys()

    def validate_data(self) -> None:
        self.parent.validate_data()

    def validated_data(self) -> dict[str, Any]:
        return {name: value for name, value in self.parent.validated_data().items() if name in self.keys}

    @property
    def variant_requires(self) -> list[Requirement]:
        return [] if self.index is None else list(self.parent.variants[self.index])

    def install(self, path: str, dry_run: bool = False, overrides: dict[str, Any] | None = None) -> Any:
        """Installs its definition, and no payload. A dry run gives the variant only if it is there already."""
        from rez._writing import install

        return install(self, path, dry_run, overrides)

    def get_requires(self, build_requires: bool = False, private_build_requires: bool = False) -> list[Requirement]:
        wanted = zip(REQUIREMENT_LISTS, (True, build_requires, private_build_requires))
        return [each for name, is_wanted in wanted if is_wanted for each in getattr(self, name) or ()]

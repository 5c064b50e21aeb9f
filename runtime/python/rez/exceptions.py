"""The classes of rez's errors. Their text is reeve's explanation."""
from __future__ import annotations


class RezError(Exception):
    # reeve's own code for the kind of error, where reeve found it.
    code: str | None = None

    def __init__(self, value: object = None, *more: object, **details: object) -> None:
        super().__init__(value, *more)
        self.value = value
        vars(self).update(details)

    def __str__(self) -> str:
        return str(self.value)


class RezSystemError(RezError):
    pass


class RezBindError(RezError):
    pass


class RezPluginError(RezError):
    pass


class ConfigurationError(RezError):
    pass


class ResolveError(RezError):
    pass


class PackageFamilyNotFoundError(RezError):
    pass


class PackageNotFoundError(RezError):
    pass


class ResourceError(RezError):
    pass


class PackageCommandError(RezError):
    pass


class PackageRequestError(RezError):
    pass


class PackageCopyError(RezError):
    pass


class PackageMoveError(RezError):
    pass


class ContextBundleError(RezError):
    pass


class PackageCacheError(RezError):
    pass


class PackageTestError(RezError):
    pass


class ResolvedContextError(RezError):
    pass


class RexError(RezError):
    pass


class BuildError(RezError):
    pass


class ReleaseError(RezError):
    pass


class SuiteError(RezError):
    pass


class PackageRepositoryError(RezError):
    pass


class InvalidPackageError(RezError):
    pass


class RezGuiQTImportError(ImportError):
    pass


class ResourceNotFoundError(ResourceError):
    pass


class ResourceContentError(ResourceError):
    pass


class PackageMetadataError(ResourceContentError):
    pass


class RexUndefinedVariableError(RexError):
    pass


class RexStopError(RexError):
    pass


class BuildSystemError(BuildError):
    pass


class BuildContextResolveError(BuildError):
    pass


class BuildProcessError(RezError):
    pass


class ReleaseVCSError(ReleaseError):
    pass


class ReleaseHookError(RezError):
    pass


class ReleaseHookCancellingError(RezError):
    pass

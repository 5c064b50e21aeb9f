"""The exceptions that definitions raise or catch."""


class RezError(Exception):
    pass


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


class PackageTestError(RezError):
    pass


class ResolvedContextError(RezError):
    pass


class InvalidPackageError(RezError):
    pass


class BuildError(RezError):
    pass


class ReleaseError(RezError):
    pass


class RexError(RezError):
    pass


class PackageMetadataError(ResourceError):
    pass


class RexUndefinedVariableError(RexError):
    pass


class RexStopError(RexError):
    pass

// The codes that tell kinds of error apart, for scripts. A code is never renamed or removed.
// docs/errors.md is written from this table. An FsError's code is the system's own, such as EACCES.

export const REFUSAL_CODES = {
  "already-exists": "Something with that name or path already exists",
  ambiguous: "The argument matches more than one package or repository",
  "build-failed": "A build step failed, or the build installed nothing",
  busy: "Another command has the lock, or is still running",
  "checkout-not-ready": "A git checkout has uncommitted changes, has no commit or no remote, or is on the wrong branch",
  "checksum-mismatch": "A download does not have the expected checksum",
  "dependency-failed": "A source was not built because one of its dependencies failed",
  "differs-from-rez": "`reeve check --against` found a request for which rez and reeve give different results",
  "fetch-failed": "The payload of a remote package could not be downloaded, verified or stored",
  "incompatible-package":
    "A package is incompatible with the one that is already installed, for example because its uuid differs",
  "incomplete-search": "`reeve impact` could not read a directory or a saved context, so its report may be incomplete",
  "invalid-value": "A name or a value is not valid where it was given",
  "link-conflict": "Two packages contain the same file, and `--strict` was given",
  "lock-file-outdated": "`reeve.lock` is missing, or does not match the manifest or this machine",
  "name-not-found": "There is no setting, tool, test, variant, environment or source with that name",
  "no-match": "A search found nothing",
  "not-cached": "A variant is not in the package cache, or cannot be added to it",
  "not-configured": "The command needs a setting that is not set",
  "not-relocatable": "A package is marked as not relocatable, so it cannot be copied elsewhere",
  "not-running": "No resident engine is running",
  "package-not-found": "The package does not exist, or is not installed",
  "packages-broken": "`reeve check` found a variant that cannot be part of any resolve",
  "path-not-found": "The given file or directory does not exist",
  "payload-missing": "A variant is listed in its package definition, but its directory is missing",
  "program-failed": "A program that reeve ran, such as pip or patchelf, failed",
  "program-not-found": "A program was not found on `PATH`",
  refused: "Your own code created a `Refusal` error without giving it a code",
  "release-cancelled":
    "A release was cancelled by a hook, by an empty release message, or because a newer release exists",
  "revision-not-found": "A git source does not have the given commit, branch or tag",
  "server-failed": "A mail, AMQP or memcached server, the resident engine, or the port of `ui` could not be used",
  "test-failed": "A package's test failed",
  "unsafe-folder": "Another user could modify a directory that would be put on `PATH`, or the engine's directory",
  unsupported: "The operation is not supported for that package, directory or platform",
  "update-failed": "Some of the environment repositories could not be updated or upgraded",
  "would-break-requests":
    "The change would break a request that the release guard protects, or an environment that `reeve impact` compared",
  "would-lose-files": "The command would overwrite or remove files that you did not ask it to",
  "wrong-folder": "A directory is not the repository, source, suite, home or checkout that the command needs"
} as const

export type RefusalCode = keyof typeof REFUSAL_CODES

export const ERROR_CODES = {
  ...REFUSAL_CODES,
  "archive-failed": "An archive could not be extracted or written",
  "download-failed": "An HTTP request failed",
  "git-failed": "A git command failed",
  "install-failed": "One or more sources could not be installed",
  internal: "There is a bug in reeve itself",
  "invalid-file": "A package definition, settings file, manifest or other file is invalid",
  "invalid-source": "A source in a manifest or on the command line is invalid",
  "invalid-text": "A version, request, filter rule or time could not be parsed",
  "invalid-variable": "A `REZ_*` environment variable has a value that is not valid for its setting",
  "no-context": "The command needs a context, but none was given and none is active",
  "not-in-context": "The package is not in the resolve",
  "program-not-started": "A program could not be started, or was killed by a signal",
  "python-unavailable": "Python is needed, but could not be started",
  "resolve-failed": "The request cannot be resolved",
  usage: "The command line has invalid options or arguments"
} as const

export type ErrorCode = keyof typeof ERROR_CODES

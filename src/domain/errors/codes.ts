// The codes that tell kinds of error apart, for scripts. A code is never renamed or removed.
// docs/errors.md is written from this table. An FsError's code is the system's own, such as EACCES.

export const REFUSAL_CODES = {
  "already-exists": "Something has that name or path already",
  ambiguous: "More than one package or repository could be meant",
  "build-failed": "A build step failed, or installed nothing",
  busy: "Another command holds the lock, or is still at work",
  "checkout-not-ready": "A git checkout has uncommitted changes, or lacks a commit, a remote or the right branch",
  "checksum-mismatch": "A download does not have the checksum that was asked for",
  "dependency-failed": "A source was not built, because one that it needs failed",
  "differs-from-rez": "`check --against` found a request on which rez and reeve differ",
  "fetch-failed": "The files of a remote package could not be downloaded, checked or stored",
  "incompatible-package": "A package cannot join the one that is there, for example because its uuid differs",
  "incomplete-search": "`impact` could not read a folder or a saved context, so its answer may lack some",
  "invalid-value": "A name or a value cannot be used there",
  "link-conflict": "Two packages have the same file, and `--strict` was given",
  "lock-file-outdated": "`reeve.lock` is missing, or does not fit the manifest or this machine",
  "name-not-found": "There is no setting, tool, test, variant, environment or source of that name",
  "no-match": "A search found nothing",
  "not-cached": "A variant is not in the package cache, or cannot be put there",
  "not-configured": "The command needs a setting that has no value",
  "not-relocatable": "A package says that it cannot be copied elsewhere",
  "not-running": "No resident engine is running",
  "package-not-found": "There is no such package, or it is not installed",
  "packages-broken": "`check` found a variant that no resolve can hold",
  "path-not-found": "A file or folder that was named does not exist",
  "payload-missing": "A variant is listed, but its folder is missing",
  "program-failed": "A program that reeve ran, such as pip or patchelf, failed",
  "program-not-found": "A program is not on `PATH`",
  refused: "A `Refusal` that your own code made without a code",
  "release-cancelled": "A hook, an empty message or a newer release stopped the release",
  "revision-not-found": "A git source does not have that commit, branch or tag",
  "server-failed": "A mail, AMQP or memcached server, or the resident engine, could not be used",
  "test-failed": "A package's test failed",
  "unsafe-folder": "Another user could change a folder that would go on `PATH`, or the engine's",
  unsupported: "This does not apply to that package, folder or platform",
  "update-failed": "Some of the environment repositories could not be updated or upgraded",
  "would-break-requests":
    "The change would break a request that the site guards, or an environment that `impact` asked about",
  "would-lose-files": "The command would overwrite or remove files that it was not asked to",
  "wrong-folder": "A folder is not the repository, source, suite, home or checkout that is needed"
} as const

export type RefusalCode = keyof typeof REFUSAL_CODES

export const ERROR_CODES = {
  ...REFUSAL_CODES,
  "archive-failed": "An archive cannot be unpacked or written",
  "download-failed": "An HTTP request failed",
  "git-failed": "A git command failed",
  "install-failed": "One or more sources could not be installed",
  internal: "A fault in reeve itself",
  "invalid-file": "A definition, settings file, manifest or other file has a fault",
  "invalid-source": "A source in a manifest or on the command line has a fault",
  "invalid-text": "A version, request, rule or time cannot be read",
  "invalid-variable": "A `REZ_*` variable has a value that its setting cannot take",
  "no-context": "The command needs a context, and none was given or is active",
  "not-in-context": "The package is not in the resolve",
  "program-not-started": "A program could not be started, or a signal ended it",
  "python-unavailable": "Python is needed, and could not be started",
  "resolve-failed": "The request has no answer",
  usage: "The command line is wrong"
} as const

export type ErrorCode = keyof typeof ERROR_CODES

import { count, number, optionalText, words } from "./kinds.ts"

export const REMOTE_SETTINGS = {
  remote_trusted_keys: words(
    [],
    "The public keys of the [remote repositories](remote.md) that you trust. Their packages' code runs as you."
  ),
  remote_payloads_path: optionalText(
    null,
    "The directory for payloads downloaded from remote repositories. The default is reeve's cache directory."
  ),
  remote_payloads_max_bytes: count(
    50 * 2 ** 30,
    "The size limit of downloaded payloads. Above it, the least recently used ones are deleted, unless they are in use. 0 means no limit."
  ),
  remote_timeout_seconds: number(15, "The timeout for a remote repository's server that sends nothing."),
  remote_offline_seconds: number(
    3,
    "How long to wait for a remote repository's `root.json` before falling back to a cached one."
  )
}

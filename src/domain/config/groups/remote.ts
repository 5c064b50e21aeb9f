import { count, number, optionalText, words } from "./kinds.ts"

export const REMOTE_SETTINGS = {
  remote_trusted_keys: words([], "The public keys whose remote repositories may be read. Their packages run as you."),
  remote_payloads_path: optionalText(
    null,
    "The folder for fetched payloads. By default it is in reeve's cache folder."
  ),
  remote_payloads_max_bytes: count(
    50 * 2 ** 30,
    "Above this size, the payloads that were used longest ago are removed, unless they are in use. 0 for no limit."
  ),
  remote_timeout_seconds: number(15, "How long a remote repository's server may stay silent."),
  remote_offline_seconds: number(3, "How long to wait for a remote repository's root, when an earlier one is cached.")
}

// Where a source comes from.
import * as Either from "effect/Either"
import { shownUrl, withoutSecrets } from "../text/credentials.ts"
import { hashOf, shortHash } from "../text/hash.ts"
import { baseName, parentFolder } from "../text/path.ts"
import { quoted } from "../text/words.ts"

export interface Origin {
  readonly kind: "file" | "http" | "git" | "pypi" | "gem" | "homebrew" | "rpm"
  /** A path, a URL as git or a browser takes it, or a name that the tool of that kind knows. */
  readonly address: string
}

const PROJECT = /^[A-Za-z\d](?:[\w.-]*[A-Za-z\d])?(?:\[[\w.,-]+\])?$/
const TOOL_NAME = /^\w[\w.+@/-]*$/
const SCP_STYLE = /^(?:[^/@:]+@)?([^/:]+):(?!\/\/)(.*)$/
const WEB_URL = /^https?:\/\/(?:[^\s/]*@)?(?:\[[\da-f:.]+\]|[^\s/:@?]+)(?::\d{1,5})?(?:[/?]|$)/i

const classify = (url: string): Origin | undefined => {
  const [, scheme = "", rest = ""] = /^(pypi|gem|homebrew|brew|rpm|git)[:+](.*)$/s.exec(url) ?? []
  if (scheme === "git")
    return { kind: "git", address: url.startsWith("git:") ? `git://${rest.replace(/^\/\//, "")}` : rest }
  if (scheme) return { kind: scheme === "brew" ? "homebrew" : (scheme as Origin["kind"]), address: rest }
  if (/^https?:\/\//i.test(url)) return { kind: "http", address: url }
  if (/^(?:ssh:\/\/|git@[^/]+:)/.test(url)) return { kind: "git", address: url }
  if (/^(?:(?!file:)[a-z][\w+]*:\/\/|builtin:|deferred:)/.test(url)) return undefined
  return { kind: "file", address: url.replace(/^file:(?:\/\/(?=\/))?/, "") }
}

export const parseOrigin = (url: string): Either.Either<Origin, string> => {
  const origin = classify(url.replace(/#.*/s, ""))
  const refuse = (reason: string) => Either.left(`${quoted(shownUrl(url))} ${reason}`)
  if (!origin) return refuse("has none of the schemes file, http, https, git, pypi, gem, homebrew and rpm")
  const { kind, address } = origin
  if (address === "" || /\p{Cc}/u.test(address)) return refuse("is not a URL or a path")
  if (kind !== "file" && address.startsWith("-")) return refuse("would be taken for an option")
  if (kind === "http") return WEB_URL.test(address) ? Either.right(origin) : refuse("is not a valid URL")
  if (kind === "pypi") {
    return PROJECT.test(address) ? Either.right({ kind, address: address.toLowerCase() }) : refuse("names no project")
  }
  const isNamed = kind === "file" || kind === "git" || (TOOL_NAME.test(address) && !address.includes(".."))
  return isNamed ? Either.right(origin) : refuse("names no package")
}

/** The URL that parses to this origin. */
const originUrl = ({ kind, address }: Origin): string =>
  kind === "http" ? address : `${kind}${kind === "git" ? "+" : ":"}${address}`

export const shownOrigin = (origin: Origin): string =>
  origin.kind === "file" ? origin.address : shownUrl(originUrl(origin))

export const isLocal = ({ kind, address }: Origin): boolean =>
  kind === "file" || (kind === "git" && !/^[^/]*:/.test(address))

/** The same for every way of writing one repository: host and path, with no scheme, user or `.git`. */
export const gitLocation = (url: string): string => {
  const [, host, path] = SCP_STYLE.exec(url) ?? []
  const plain = host ? `${host}/${path}` : url.replace(/^[\w+]+:\/\/(?:[^/]*@)?/, "")
  return plain.replace(/\/+/g, "/").replace(/\/?(?:\.git)?\/?$/, "")
}

/** Two origins with one key give the same files. It holds no secret. */
export const originKey = ({ kind, address }: Origin): string => {
  if (kind === "git") return `git+${gitLocation(address)}`
  const query = kind === "http" ? /\?.*/s.exec(address)?.[0] : undefined
  return withoutSecrets(originUrl({ kind, address: query ? address.replace(query, `?${hashOf(query)}`) : address }))
}

const asPath = (text: string): string =>
  text
    .split("/")
    .filter((part) => part !== "")
    .map((part) => part.replace(/^\./, "%2E").slice(-200))
    .join("/")

/** Where a download or a mirror is kept, below `packages`. */
export const cacheName = ({ kind, address }: Origin): string => {
  if (kind === "git") return `git/${asPath(gitLocation(address))}.git`
  const [, place = "", query] = /^\w+:\/\/([^?]*)(\?.*)?$/s.exec(withoutSecrets(address)) ?? []
  const path = asPath(/\/[^/]+$/.test(place) ? place : `${place}/index`)
  return query ? `${parentFolder(path)}/${shortHash(hashOf(query))}/${baseName(path)}` : path
}

/** VEE's guess, which stops at the first number, even in a folder or a host. Homes and locks hold such names. */
export const earlierName = (url: string): string =>
  withoutSecrets(url)
    .replace(/[?#].*/s, "")
    .replace(/(?:\.[\w-]+)+$/, "")
    .replace(/[._-]v?\d(?:\d|\.|$).*/s, "")
    .replace(/([._-])[._-]+/g, "$1")
    .split(/[@:/+]/)
    .map((piece) => piece.replace(/^[^\p{L}\p{N}]+|[^\p{L}\p{N}]+$/gu, ""))
    .findLast((piece) => piece !== "")
    ?.toLowerCase() ?? ""

/** VEE's guess for the last part of the URL that is not just a version, or a forge's way to one. */
export const guessName = (url: string): string => {
  const path = withoutSecrets(url)
    .replace(/[?#].*/s, "")
    .replace(/^[\w+]+:\/\/[^/]*|^git\+[^/:]*:/, "")
    .replace(/\/(?:archive(?:\/refs\/tags)?|releases\/download)(?=\/v?\d)/, "")
  const names = path.split("/").map((part) => earlierName(/^pypi[:+]/.test(part) ? part.replace(/\[.*/, "") : part))
  return names.findLast((name) => !/^(?:v?\d+)?$/.test(name)) ?? earlierName(url)
}

// The entries of a search path that are URLs.
import * as Either from "effect/Either"
import { InvalidFile } from "../errors/errors.ts"

export interface RemoteAddress {
  /** The URL with no credentials and no closing slash. Messages, contexts and caches hold only this. */
  readonly location: string
  /** `USER:PASSWORD`, percent-encoded as it was written. */
  readonly userInfo?: string | undefined
  /** What follows `?`, such as a signature for a whole container. It is added to every request. */
  readonly query?: string | undefined
}

export const isRemote = (path: string): boolean => /^(?:https?|s3):\/\//i.test(path)

// A password may hold any character but a slash, and a query may hold the colons of a time.
const URL_IN_LIST = String.raw`(?:https?|s3)://(?:[^/]*@(?![/~.]))?(?:\[[^\]/]*\]|[^/:?]*)(?::\d+(?=[/:?]|$))?[^:?]*(?:\?(?:[^:]|:(?=\d))*)?`
const LIST_ENTRY = new RegExp(`${URL_IN_LIST}|[^:]+`, "gi")

/** Splits at colons, except those of a URL's scheme, credentials and port. */
export const splitSearchPath = (text: string): Array<string> => text.match(LIST_ENTRY) ?? []

const PARTS = /^(\w+):\/\/(?:([^/]*)@)?([^/?]*)([^?]*)(?:\?(.*))?$/s
const HOST = /^(?:\[[\da-f:.]+\]|[\w\xa1-\uffff][\w.\xa1-\uffff-]*)(?::(\d{1,5}))?$/i

export const parseAddress = (path: string): Either.Either<RemoteAddress, InvalidFile> => {
  const [, written = "", userInfo, host = "", folder = "", query] = PARTS.exec(path) ?? []
  const scheme = written.toLowerCase()
  // With a slash in it, a password would pass for a host and a folder.
  const refuse = (problem: string, hint: string) =>
    Either.left(new InvalidFile({ file: path.replace(/\/\/.*@/s, "//").replace(/\?.*/s, ""), problem, hint }))
  const [isHost, port] = HOST.exec(host) ?? []
  if (!isHost || Number(port) > 65535)
    return refuse(
      "this is not the address of a remote repository",
      "write it like https://example.com/packages or s3://bucket/packages, with %2F for a slash in a password"
    )
  if (scheme === "s3" && (userInfo !== undefined || query !== undefined || port !== undefined))
    return refuse(
      "an s3:// address has only a bucket and a prefix",
      "set AWS_ENDPOINT_URL for the server, and AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY for credentials"
    )
  const location = `${scheme}://${scheme === "s3" ? host : host.toLowerCase()}${folder.replace(/\/+$/, "")}`
  return Either.right({ location, userInfo, query })
}

/** An entry of a search path as it may be shown and saved. */
export const withoutCredentials = (path: string): string =>
  isRemote(path)
    ? Either.match(parseAddress(path), { onRight: ({ location }) => location, onLeft: ({ file }) => file })
    : path

import { readFileSync } from "node:fs"
import * as Effect from "effect/Effect"
import type { RemoteAddress } from "../../../domain/remote/address.ts"
import { netrcLogin } from "../../../domain/remote/credentialFiles.ts"
import type { Environment } from "../../../domain/text/expand.ts"
import { type Bucket, onlyReadable, type StoreOptions } from "../../../services/Store.ts"
import { type Answer, WebClient } from "../web/client.ts"
import { basic } from "../web/route.ts"
import { type Get, isFound, readingWith, refuseDowngrade, statusFault } from "./reading.ts"

interface Login {
  readonly userInfo?: string | undefined
  /** For a server that refuses. */
  readonly hint: string
}

const ASKING = "put USER:PASSWORD@ before the host in the address, or the host's login in ~/.netrc"

/** A file that cannot be read matters only once the server asks for a password. */
const loginInNetrc = (host: string, { NETRC, HOME }: Environment): Login => {
  const file = NETRC || (HOME && `${HOME}/.netrc`)
  try {
    const userInfo = file ? netrcLogin(readFileSync(file, "utf8"), host) : undefined
    return { userInfo, hint: userInfo ? `check the login for ${host} in ${file}` : ASKING }
  } catch (cause) {
    return { hint: (cause as NodeJS.ErrnoException).code === "ENOENT" ? ASKING : `${file} cannot be read; ${ASKING}` }
  }
}

/** With the address's query at home, and without it elsewhere, even if a redirect repeats it. */
const withQuery = (url: URL, query: string, isHome: boolean): URL => {
  const pairsOf = ({ search }: URL): Array<string> => search.slice(1).match(/[^&]+/g) ?? []
  const [own, given] = [pairsOf(Object.assign(new URL(url), { search: query })), pairsOf(url)]
  if (own.every((pair) => given.includes(pair)) === isHome) return url
  const others = given.filter((pair) => !own.includes(pair))
  return Object.assign(new URL(url), { search: (isHome ? [...others, ...own] : others).join("&") })
}

export const webBucket = ({ location, userInfo, query }: RemoteAddress, options: StoreOptions): Bucket => {
  const client = new WebClient(options.environment, options.timeoutSeconds)
  let login: Login | undefined = userInfo ? { userInfo, hint: "check the user and password in the address" } : undefined

  const hintFor = ({ status, url }: Answer, home: URL) => {
    if (status !== 401 && status !== 403) return undefined
    if (url.origin !== home.origin) return `it redirects to ${url.origin}, which is not sent this address's credentials`
    if (query && !login?.userInfo) return "check the query of the address, whose signature may have expired"
    return status === 403 ? `${login?.hint}; some servers also answer 403 for a missing file` : login?.hint
  }

  const get: Get = (key, headers) =>
    Effect.gen(function* () {
      const home = yield* client.attempt(() => new URL(`${location.replaceAll("#", "%23")}/${key}`))
      login ??= loginInNetrc(home.hostname, options.environment)
      const secret = login.userInfo && { authorization: basic(login.userInfo) }
      const answer = yield* client.follow(home, (url, from) => {
        refuseDowngrade(url, from)
        const isHome = url.origin === home.origin
        return { url: query ? withQuery(url, query, isHome) : url, headers: { ...headers, ...(isHome && secret) } }
      })
      if (isFound(answer, headers)) return answer
      yield* client.discard(answer)
      if (answer.status === 404 || answer.status === 410) return undefined
      return yield* statusFault(answer.status, hintFor(answer, home))
    })

  return { ...onlyReadable(location), ...readingWith(client, location, get) }
}

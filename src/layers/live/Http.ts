import { createWriteStream } from "node:fs"
import type { IncomingMessage } from "node:http"
import type { RequestOptions } from "node:https"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { REEVE_VERSION } from "../../domain/product/versions.ts"
import type { Environment } from "../../domain/text/expand.ts"
import type { FsError } from "../../services/Fs.ts"
import { Host } from "../../services/Host.ts"
import { type Download, Http, HttpError, statusError } from "../../services/Http.ts"
import { readTrust } from "./certificates.ts"
import { undoContentEncoding } from "./contentEncoding.ts"
import { toFsError } from "./Fs.ts"
import { proxyFor } from "./proxy.ts"

interface Saved {
  readonly name: string
  readonly encoding: string | undefined
}

const MOST_REDIRECTS = 10
const REDIRECTS = [301, 302, 303, 307, 308]
const PASSING = /^E(?:CONN|PIPE|TIMEDOUT|AI_AGAIN|HOSTUNREACH|NETUNREACH|RR_STREAM_PREMATURE)/

const UNTRUSTED = /SELF_SIGNED|^UNABLE_TO_(?:GET_ISSUER|VERIFY)/

const basic = ({ username, password }: URL): string =>
  `Basic ${Buffer.from(`${decodeURIComponent(username)}:${decodeURIComponent(password)}`).toString("base64")}`

/** A proxy is asked for a plain URL, and tunnelled through for a secure one. */
const route = async (url: URL, environment: Environment): Promise<RequestOptions> => {
  const { urlToHttpOptions } = process.getBuiltinModule("node:url")
  const headers = {
    "user-agent": `reeve/${REEVE_VERSION}`,
    "accept-encoding": "identity",
    ...(url.username && { authorization: basic(url) })
  }
  const proxy = proxyFor(url, environment)
  const ca = [url, proxy].some((each) => each?.protocol === "https:") ? readTrust(environment).authorities : undefined
  const direct = { ...urlToHttpOptions(url), auth: null, agent: false, headers, ca }
  if (!proxy) return direct
  if (url.protocol === "https:") {
    const { checkServerIdentity } = process.getBuiltinModule("node:tls")
    const agent = new (await import("https-proxy-agent")).HttpsProxyAgent(proxy, { ca })
    // Left to itself, the agent checks a numeric host's certificate against "localhost".
    return {
      ...direct,
      agent,
      checkServerIdentity: (_, certificate) => checkServerIdentity(direct.hostname ?? "", certificate)
    }
  }
  return {
    ...direct,
    ...urlToHttpOptions(proxy),
    auth: null,
    path: url.origin + url.pathname + url.search,
    headers: { ...headers, host: url.host, ...(proxy.username && { "proxy-authorization": basic(proxy) }) }
  }
}

const get = (options: RequestOptions): Promise<IncomingMessage> =>
  new Promise((answered, failed) => {
    const client = process.getBuiltinModule(options.protocol === "https:" ? "node:https" : "node:http")
    ;(client as typeof import("node:https")).get(options, answered).on("error", failed)
  })

const save = async (download: Download, environment: Environment, signal: AbortSignal, alive: () => void) => {
  let url = new URL(download.url)
  for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
    const response = await get({ ...(await route(url, environment)), signal })
    const { statusCode = 0, headers } = response
    alive()
    if (statusCode === 200) {
      let bytes = 0
      response.on("data", (chunk: Buffer) => {
        alive()
        bytes += chunk.length
        download.onProgress(bytes, Number(headers["content-length"]) || undefined)
      })
      await process.getBuiltinModule("node:stream/promises").pipeline(response, createWriteStream(download.to))
      return { name: url.pathname, encoding: headers["content-encoding"] }
    }
    response.destroy()
    if (!REDIRECTS.includes(statusCode) || !headers.location) throw statusError(download.url, statusCode)
    const next = new URL(headers.location, url)
    if (!/^https?:$/.test(next.protocol)) throw new Error(`it redirects to a ${next.protocol} address`)
    // Credentials go only to the server that they were written for.
    if (next.origin === url.origin && !next.username)
      Object.assign(next, { username: url.username, password: url.password })
    url = next
  }
  throw new Error("it redirects without end")
}

const trustHint = (environment: Environment): string => {
  const [unread] = readTrust(environment).unread
  const remedy = "add the server's authority to this machine's store, or name it in SSL_CERT_FILE or SSL_CERT_DIR"
  return unread ? `${unread} cannot be read; ${remedy}` : remedy
}

const errorOf = ({ url, to }: Download, environment: Environment, cause: unknown): HttpError | FsError => {
  if (cause instanceof HttpError) return cause
  const { code = "", message, path, hint } = cause as NodeJS.ErrnoException & { hint?: string }
  if (path === to || code === "ENOSPC") return toFsError("write", to, cause)
  const problem = message === "aborted" ? "the connection closed before the end" : message || code
  return new HttpError({
    url,
    problem,
    passing: PASSING.test(code),
    remedy: UNTRUSTED.test(code) ? trustHint(environment) : hint
  })
}

export const HttpLive: Layer.Layer<Http, never, Host> = Layer.effect(
  Http,
  Effect.map(Host, ({ environment }) => ({
    download: (download) =>
      Effect.gen(function* () {
        const { url, timeoutSeconds } = download
        const { name, encoding } = yield* Effect.async<Saved, HttpError | FsError>((resume) => {
          const controller = new AbortController()
          const finish = (outcome: Effect.Effect<Saved, HttpError | FsError>) => {
            clearTimeout(timer)
            resume(outcome)
            controller.abort()
          }
          const silence = new HttpError({
            url,
            problem: `the server was silent for ${timeoutSeconds} s`,
            passing: true,
            timedOut: true
          })
          const timer = setTimeout(() => finish(Effect.fail(silence)), timeoutSeconds * 1000)
          save(download, environment, controller.signal, () => timer.refresh()).then(
            (saved) => finish(Effect.succeed(saved)),
            (cause) => finish(Effect.fail(errorOf(download, environment, cause)))
          )
          return Effect.sync(() => finish(Effect.interrupt))
        })
        yield* Effect.tryPromise({
          try: () => undoContentEncoding(download.to, name, encoding),
          catch: (cause) => errorOf(download, environment, cause)
        }).pipe(Effect.uninterruptible)
      })
  }))
)

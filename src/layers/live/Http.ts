import { createWriteStream } from "node:fs"
import type { IncomingMessage } from "node:http"
import type { RequestOptions } from "node:https"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { REEVE_VERSION } from "../../domain/product/versions.ts"
import { Fs, type FsError } from "../../services/Fs.ts"
import { Host } from "../../services/Host.ts"
import { type Download, Http, HttpError, statusError } from "../../services/Http.ts"
import { toFsError } from "./Fs.ts"

const MOST_REDIRECTS = 10
const REDIRECTS = [301, 302, 303, 307, 308]
const PASSING = /^E(?:CONN|PIPE|TIMEDOUT|AI_AGAIN|HOSTUNREACH|NETUNREACH|RR_STREAM_PREMATURE)/

const basic = ({ username, password }: URL): string =>
  `Basic ${Buffer.from(`${decodeURIComponent(username)}:${decodeURIComponent(password)}`).toString("base64")}`

/** A proxy is asked for a plain URL, and tunnelled through for a secure one. */
const route = async (url: URL): Promise<RequestOptions> => {
  const { urlToHttpOptions } = process.getBuiltinModule("node:url")
  const headers = { "user-agent": `reeve/${REEVE_VERSION}`, ...(url.username && { authorization: basic(url) }) }
  const direct = { ...urlToHttpOptions(url), auth: null, agent: false, headers }
  const proxyUrl = (await import("proxy-from-env")).getProxyForUrl(url.href)
  if (!proxyUrl) return direct
  const proxy = new URL(proxyUrl)
  if (url.protocol === "https:") {
    const { checkServerIdentity } = process.getBuiltinModule("node:tls")
    const agent = new (await import("https-proxy-agent")).HttpsProxyAgent(proxy)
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

const save = async (download: Download, ca: Array<string> | undefined, signal: AbortSignal, alive: () => void) => {
  let url = new URL(download.url)
  for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
    const response = await get({ ...(await route(url)), ca, signal })
    const { statusCode = 0, headers } = response
    alive()
    if (statusCode === 200) {
      let bytes = 0
      response.on("data", (chunk: Buffer) => {
        alive()
        bytes += chunk.length
        download.onProgress(bytes, Number(headers["content-length"]) || undefined)
      })
      return process.getBuiltinModule("node:stream/promises").pipeline(response, createWriteStream(download.to))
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

const errorOf = ({ url, to }: Download, cause: unknown): HttpError | FsError => {
  if (cause instanceof HttpError) return cause
  const { code = "", message, path } = cause as NodeJS.ErrnoException
  if (path === to || code === "ENOSPC") return toFsError("write", to, cause)
  const problem = message === "aborted" ? "the connection closed before the end" : message || code
  return new HttpError({ url, problem, passing: PASSING.test(code) })
}

export const HttpLive: Layer.Layer<Http, never, Fs | Host> = Layer.effect(
  Http,
  Effect.map(Effect.all([Fs, Host]), ([fs, { environment }]) => ({
    download: (download) =>
      Effect.gen(function* () {
        // The launcher keeps NODE_EXTRA_CA_CERTS from Node, where it slows every start.
        const files = [environment.NODE_EXTRA_CA_CERTS, environment.SSL_CERT_FILE].filter((file) => !!file)
        const extra = (yield* fs.readTexts(files as Array<string>)).filter((text) => typeof text === "string")
        const ca = extra.length > 0 ? [...process.getBuiltinModule("node:tls").rootCertificates, ...extra] : undefined
        const { url, timeoutSeconds } = download
        yield* Effect.async<void, HttpError | FsError>((resume) => {
          const controller = new AbortController()
          const finish = (outcome: Effect.Effect<void, HttpError | FsError>) => {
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
          save(download, ca, controller.signal, () => timer.refresh()).then(
            () => finish(Effect.void),
            (cause) => finish(Effect.fail(errorOf(download, cause)))
          )
          return Effect.sync(() => finish(Effect.void))
        })
      })
  }))
)

// How a request gets to its server: through which proxy, trusting whom, and on which pool of connections.
import type { Agent } from "node:http"
import type { RequestOptions } from "node:https"
import type { SecureContext } from "node:tls"
import { REEVE_VERSION } from "../../../domain/product/versions.ts"
import type { Environment } from "../../../domain/text/expand.ts"
import { readTrust } from "./certificates.ts"
import { proxyFor } from "./proxy.ts"

/** Node lets a process end while its connections are idle. A firewall may forget them, so they are not kept long. */
const KEPT = { keepAlive: true, timeout: 15_000 }
const MOST_POOLS = 8
/** Node gives up on each of a host's addresses after 250 ms, which a connection across the world can take. */
const PATIENT = { autoSelectFamilyAttemptTimeout: 1000 }

/** Connections are shared only by callers who trust the same authorities. */
interface Pool {
  readonly secureContext: SecureContext | undefined
  /** By the proxy that they tunnel through, or else the protocol. */
  readonly agents: Map<string, Agent>
}

const pools = new Map<string, Pool>()

/** The option `ca` would replace Node's own authorities, and to parse them all again takes 30 ms. */
const alsoTrusting = (authorities: ReadonlyArray<string>): SecureContext => {
  const secureContext = process.getBuiltinModule("node:tls").createSecureContext()
  for (const each of authorities) secureContext.context.addCACert(each)
  return secureContext
}

const poolFor = (ca: Array<string>): Pool => {
  const key = ca.join("")
  const pool = pools.get(key) ?? {
    secureContext: key ? alsoTrusting(ca) : undefined,
    agents: new Map()
  }
  if (!pools.has(key) && pools.size >= MOST_POOLS) pools.clear()
  pools.set(key, pool)
  return pool
}

export const clientFor = (protocol: string | null | undefined) =>
  process.getBuiltinModule(protocol === "https:" ? "node:https" : "node:http") as typeof import("node:https")

/** For `USER:PASSWORD` as a URL has it. A percent sign that starts no escape stands for itself. */
export const basic = (userInfo: string): string => {
  const plain = process.getBuiltinModule("node:querystring").unescape(userInfo)
  return `Basic ${Buffer.from(userInfo.includes(":") ? plain : `${plain}:`).toString("base64")}`
}

const basicOf = ({ username, password }: URL): string => basic(`${username}:${password}`)

const tunnelThrough = async (proxy: URL, secureContext: SecureContext | undefined): Promise<Agent> => {
  const agent = new (await import("https-proxy-agent")).HttpsProxyAgent(proxy, { keepAlive: true, secureContext })
  const connect = agent.connect.bind(agent)
  // Until the tunnel stands, its socket is not the request's, and would outlive it.
  agent.connect = (request, options) => {
    agent.connectOpts.signal = (options as { tunnelSignal?: AbortSignal }).tunnelSignal
    return connect(request, options)
  }
  return Object.assign(agent, { options: { ...agent.options, ...KEPT } })
}

/** A proxy is asked for a plain URL, and tunnelled through for a secure one. */
export const router = (environment: Environment) => {
  let securePool: Pool | undefined
  const poolOf = (isSecure: boolean): Pool => {
    if (!isSecure) return poolFor([])
    securePool ??= poolFor(readTrust(environment).authorities)
    return securePool
  }
  return async (url: URL, own: Readonly<Record<string, string>>, signal: AbortSignal): Promise<RequestOptions> => {
    const { urlToHttpOptions } = process.getBuiltinModule("node:url")
    const headers = {
      "user-agent": `reeve/${REEVE_VERSION}`,
      "accept-encoding": "identity",
      ...(url.username && { authorization: basicOf(url) }),
      ...own
    }
    const proxy = proxyFor(url, environment)
    const tunnel = url.protocol === "https:" ? proxy : undefined
    const { secureContext, agents } = poolOf(url.protocol === "https:" || proxy?.protocol === "https:")
    const { protocol } = proxy ?? url
    const name = tunnel?.href ?? protocol
    const agent =
      agents.get(name) ??
      (tunnel ? await tunnelThrough(tunnel, secureContext) : new (clientFor(protocol).Agent)({ ...KEPT, ...PATIENT }))
    if (!agents.has(name)) agents.set(name, agent)
    const rejectUnauthorized = environment.NODE_TLS_REJECT_UNAUTHORIZED !== "0"
    const direct = { ...urlToHttpOptions(url), auth: null, agent, headers, secureContext, rejectUnauthorized }
    if (!proxy) return direct
    if (tunnel) {
      const { checkServerIdentity } = process.getBuiltinModule("node:tls")
      // Left to itself, the agent checks a numeric host's certificate against "localhost".
      const check: typeof checkServerIdentity = (_, shown) => checkServerIdentity(direct.hostname ?? "", shown)
      return Object.assign(direct, { checkServerIdentity: check, tunnelSignal: signal })
    }
    return {
      ...direct,
      ...urlToHttpOptions(proxy),
      port: proxy.port,
      auth: null,
      path: url.origin + url.pathname + url.search,
      headers: { ...headers, host: url.host, ...(proxy.username && { "proxy-authorization": basicOf(proxy) }) }
    }
  }
}

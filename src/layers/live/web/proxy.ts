// Which proxy serves a URL, by the variables that curl reads.
import type { Environment } from "../../../domain/text/expand.ts"

const DEFAULT_PORTS: Readonly<Record<string, string>> = { "http:": "80", "https:": "443" }

const bare = (host: string): string => host.replace(/^\[|\]$|\.$/g, "")

/** A name covers the hosts below it. An address covers itself, or with a `/` its network. */
const covers = (entry: string, url: URL): boolean => {
  const { BlockList, isIP } = process.getBuiltinModule("node:net")
  const [, written = entry, port] = /^(\[.*\]|[^:]*):(\d+)$/.exec(entry) ?? []
  if (port && port !== (url.port || DEFAULT_PORTS[url.protocol])) return false
  const host = bare(url.hostname)
  const [first = "", bits] = written.split("/")
  const name = bare(first).replace(/^\*?\./, "")
  if (name.startsWith("*")) return host.endsWith(name.slice(1))
  const version = isIP(host)
  if (version === 0) return host === name || host.endsWith(`.${name}`)
  const longest = version === 4 ? 32 : 128
  if (isIP(name) !== version || !/^\d+$/.test(bits ?? "0") || Number(bits) > longest) return false
  const family = version === 4 ? "ipv4" : "ipv6"
  const network = new BlockList()
  network.addSubnet(name, Number(bits ?? longest), family)
  return network.check(host, family)
}

/** Throws on a proxy that cannot be used, since going round it is not what was asked for. */
export const proxyFor = (url: URL, environment: Environment): URL | undefined => {
  const firstSet = (...names: Array<string>) =>
    names.flatMap((name) => [name, name.toUpperCase()]).find((name) => environment[name]) ?? ""
  const variable = firstSet(`${url.protocol.slice(0, -1)}_proxy`, "all_proxy")
  const value = environment[variable]?.trim()
  const exceptions = environment[firstSet("no_proxy")]?.toLowerCase().match(/[^\s,]+/g) ?? []
  if (!value || exceptions.some((entry) => covers(entry, url))) return undefined
  const address = value.includes("://") ? value : `http://${value}`
  if (/^https?:/i.test(address) && URL.canParse(address)) return new URL(address)
  throw Object.assign(new Error(`${variable} is not the address of an HTTP or HTTPS proxy`), {
    hint: `set ${variable} to http://HOST:PORT, or list ${url.hostname} in no_proxy`
  })
}

import { quickHash } from "../text/hash.ts"

export type Address = { readonly host: string; readonly port: number } | { readonly socket: string }

/** In the forms that rez takes: `HOST`, `HOST:PORT`, `inet:HOST:PORT`, `inet6:[HOST]:PORT` and `unix:PATH`. */
export const parseServer = (uri: string): Address | undefined => {
  if (uri.startsWith("unix:/")) return { socket: uri.slice("unix:".length) }
  const [, numeric, named, port = "11211"] =
    /^(?:inet6?:)?(?:\[([\da-fA-F:.]+)\]|([\w.-]+))(?::(\d{1,5}))?$/.exec(uri) ?? []
  const host = numeric ?? named
  return host && Number(port) < 65536 ? { host, port: Number(port) } : undefined
}

/** Rendezvous hashing: the order of the list does not matter, and a server that goes takes only its own keys along. */
export const serverFor = (key: string, servers: ReadonlyArray<string>): string | undefined =>
  servers.map((server) => ({ server, score: quickHash(`${key} ${server}`) })).sort((a, b) => b.score - a.score)[0]
    ?.server

// Who may ask. The port is open to every user of the machine, and to every page in the user's browser.
import { timingSafeEqual } from "node:crypto"
import type { HttpServerRequest } from "@effect/platform/HttpServerRequest"

export interface Door {
  readonly port: number
  readonly token: string
}

/** A browser shares cookies among the ports of a host, so each server needs a name of its own. */
const cookieName = ({ port }: Door): string => `reeve-ui-${port}`

export const cookieFor = (door: Door): string => `${cookieName(door)}=${door.token}; Path=/; HttpOnly; SameSite=Strict`

export const isToken = ({ token }: Door, given: string | undefined): boolean => {
  const [expected, found] = [Buffer.from(token), Buffer.from(given ?? "")]
  return expected.length === found.length && timingSafeEqual(expected, found)
}

export const refusalOf = (door: Door, { headers, cookies }: HttpServerRequest, token: string | undefined) => {
  // A browser leaves out port 80.
  const hosts = ["127.0.0.1", "localhost"].map((name) => new URL(`http://${name}:${door.port}`).host)
  if (!hosts.includes(headers.host ?? "")) return { status: 403, text: `This server answers only as ${hosts[0]}.` }
  const foreign = { status: 403, text: "This server answers only its own page." }
  if (headers.origin !== undefined && headers.origin !== `http://${headers.host}`) return foreign
  if (isToken(door, token)) return undefined
  if (!isToken(door, cookies[cookieName(door)]))
    return { status: 401, text: "Open the address that reeve ui printed, with its token." }
  // A page on another port of this machine gets the cookie sent, and names no origin for a link or an image.
  return ["same-origin", "none"].includes(headers["sec-fetch-site"] ?? "none") ? undefined : foreign
}

// From an HTTP request to its response: the page for each view's address, the page's files, and `/api/NAME`.
import { HttpServerRequest } from "@effect/platform/HttpServerRequest"
import * as Response from "@effect/platform/HttpServerResponse"
import * as Effect from "effect/Effect"
import { ownValue } from "../../domain/collections/records.ts"
import { joinPath } from "../../domain/text/path.ts"
import { type Replies, VIEWS } from "../../domain/ui/replies.ts"
import { Host } from "../../services/Host.ts"
import { readText } from "../../workflows/support/files/files.ts"
import { cookieFor, type Door, isToken, refusalOf } from "./admission.ts"
import { answerer, endpointsFor } from "./answering.ts"
import type { Endpoint } from "./endpoint.ts"

const FILES = {
  "index.html": "text/html",
  "main.js": "text/javascript",
  "layout.js": "text/javascript",
  "main.css": "text/css",
  "icon.svg": "image/svg+xml"
}

/** Only the worker that lays graphs out may compile WebAssembly. */
const headersFor = (path: string) => ({
  "content-security-policy": [
    "default-src 'none'",
    `script-src 'self'${path === "/layout.js" ? " 'wasm-unsafe-eval'" : ""}`,
    ...["style-src", "img-src", "connect-src"].map((kind) => `${kind} 'self'`),
    ...["base-uri", "form-action", "frame-ancestors"].map((kind) => `${kind} 'none'`)
  ].join("; "),
  "cache-control": "no-store",
  "cross-origin-resource-policy": "same-origin",
  "referrer-policy": "no-referrer",
  "x-content-type-options": "nosniff"
})

const text = (body: string, type: string, status = 200) =>
  Response.text(body, { status, contentType: `${type}; charset=utf-8` })

/** Read once, so that an upgrade under a running server cannot part the page from it. */
export const readPage = Effect.gen(function* () {
  const { installation } = yield* Host
  const files = new Map<string, Response.HttpServerResponse>()
  for (const [name, type] of Object.entries(FILES)) {
    const response = text(yield* readText(joinPath(installation, `dist/page/${name}`)), type)
    for (const path of name === "index.html" ? ["", ...VIEWS] : [name]) files.set(`/${path}`, response)
  }
  return files
})

export const routes = (door: Door, page: Effect.Effect.Success<typeof readPage>, contexts: ReadonlyArray<string>) => {
  const endpoints: Readonly<Record<string, Endpoint<keyof Replies>>> = endpointsFor(contexts)
  const answer = answerer()
  return Effect.gen(function* () {
    const request = yield* HttpServerRequest
    const [, path = "", search = ""] = /^([^?]*)\??(.*)$/s.exec(request.url) ?? []
    const query = Object.fromEntries(new URLSearchParams(search))
    const respond = Effect.gen(function* () {
      const refusal = refusalOf(door, request, query.token)
      if (refusal) return text(`${refusal.text}\n`, "text/plain", refusal.status)
      if (request.method !== "GET" && request.method !== "HEAD")
        return Response.setHeader(text("This server changes nothing.\n", "text/plain", 405), "allow", "GET, HEAD")
      const endpoint = path.startsWith("/api/") ? ownValue(endpoints, path.slice("/api/".length)) : undefined
      // The page drops a request that a newer one replaces, and that interrupts the work.
      const found = endpoint
        ? text(JSON.stringify(yield* Effect.interruptible(answer(endpoint, query))), "application/json")
        : (page.get(path) ?? text("There is no such page.\n", "text/plain", 404))
      return isToken(door, query.token) ? Response.setHeader(found, "set-cookie", cookieFor(door)) : found
    })
    return Response.setHeaders(yield* respond, headersFor(path))
  })
}

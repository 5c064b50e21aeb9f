import { brotliCompressSync, deflateSync, gzipSync } from "node:zlib"
import { Effect, Either, Layer } from "effect"
import { describe, expect, it } from "vitest"
import { FsLive } from "../../src/layers/live/Fs.ts"
import { HttpLive } from "../../src/layers/live/Http.ts"
import { proxyFor } from "../../src/layers/live/web/proxy.ts"
import { HostMemory } from "../../src/layers/memory/Host.ts"
import { HttpMemory } from "../../src/layers/memory/Http.ts"
import { Fs } from "../../src/services/Fs.ts"
import { Http } from "../../src/services/Http.ts"
import { sandbox } from "../support/sandbox.ts"
import { serve } from "../support/workstation.ts"

/** Gives the body, or the error. */
const download = (layer, url, timeoutSeconds = 20) => {
  const [to, progress] = [`${sandbox().home}/file`, []]
  const work = Effect.gen(function* () {
    yield* (yield* Http).download({ url, to, timeoutSeconds, onProgress: (bytes) => progress.push(bytes) })
    return { body: (yield* (yield* Fs).readTexts([to]))[0], bytes: progress.at(-1) }
  })
  return Effect.runPromise(
    Effect.map(
      Effect.either(Effect.provide(work, Layer.provideMerge(layer, Layer.merge(FsLive, HostMemory())))),
      Either.merge
    )
  )
}

const PAGES = { "/a": "text", "/busy": 503 }
const LAYERS = {
  live: async () => [
    HttpLive,
    await serve(({ url }, response) => {
      const page = PAGES[url] ?? 404
      response.writeHead(typeof page === "number" ? page : 200).end(`${page}`)
    })
  ],
  memory: async () => [
    HttpMemory({
      pages: Object.fromEntries(Object.entries(PAGES).map(([path, page]) => [`http://h${path}`, page])),
      requested: []
    }),
    "http://h"
  ]
}

describe.each(Object.keys(LAYERS))("the %s Http", (name) => {
  it("saves a body, and tells a refusal that may pass from one that will not", async () => {
    const [layer, site] = await LAYERS[name]()
    expect(await download(layer, `${site}/a`)).toEqual({ body: "text", bytes: 4 })
    expect(await download(layer, `${site}/busy`)).toMatchObject({ status: 503, passing: true })
    expect(await download(layer, `${site}/gone?signature=secret`)).toMatchObject({
      passing: false,
      message: `cannot download ${site}/gone?...: the server answered 404`
    })
  })
})

describe("the live Http", () => {
  it("follows redirects, and sends credentials only to their own server", async () => {
    const other = await serve(({ headers }, response) => response.end(`other got ${headers.authorization}`))
    const site = await serve(({ url, headers }, response) => {
      const location = { "/near": "/here", "/far": other, "/loop": "/loop", "/local": "file:///etc/passwd" }[url]
      response.writeHead(location ? 302 : 200, location && { location }).end(atob(headers.authorization.slice(6)))
    })
    const get = (path) => download(HttpLive, site.replace("//", "//me:p%40ss@") + path)
    expect([(await get("/near")).body, (await get("/far")).body]).toEqual(["me:p@ss", "other got undefined"])
    expect((await get("/loop")).message).toBe(`cannot download ${site}/loop: it redirects without end`)
    expect((await get("/local")).message).toContain("file: address")
  })

  it("undoes a coding that it did not ask for, but not an archive's own gzip", async () => {
    const coders = { gzip: gzipSync, deflate: deflateSync, br: brotliCompressSync }
    const site = await serve(({ url, headers }, response) => {
      const coding = url.split("/")[1]
      response.writeHead(200, { "content-encoding": coding }).end(coders[coding](headers["accept-encoding"]))
    })
    for (const coding of Object.keys(coders))
      expect((await download(HttpLive, `${site}/${coding}/a.zip`)).body).toBe("identity")
    expect((await download(HttpLive, `${site}/gzip/a.tar.gz`)).body).not.toBe("identity")
  })

  it("fails on a body that is cut, or that stalls", async () => {
    const site = await serve(({ url, socket }, response) =>
      response.writeHead(200, { "content-length": 100 }).write("part", () => url === "/cut" && socket.destroy())
    )
    expect(await download(HttpLive, `${site}/cut`)).toMatchObject({
      passing: true,
      problem: "the connection closed before the end"
    })
    expect(await download(HttpLive, `${site}/stall`, 0.2)).toMatchObject({ passing: true, timedOut: true })
  })
})

describe("the choice of a proxy", () => {
  it.each([
    ["studio.example", "https://files.studio.example", false],
    [".studio.example", "https://studio.example", false],
    ["a, *.Studio.example", "https://files.studio.example", false],
    ["studio.example", "https://otherstudio.example", true],
    ["studio.example:8443", "https://studio.example", true],
    ["studio.example:443", "https://studio.example", false],
    ["192.0.2.0/24", "https://192.0.2.7", false],
    ["2.7", "https://192.0.2.7", true],
    ["::1", "https://[::1]:8443", false],
    ["*", "https://studio.example", false]
  ])("with no_proxy=%s, for %s, is %s", (exceptions, url, isUsed) =>
    expect(proxyFor(new URL(url), { https_proxy: "gate:3128", no_proxy: exceptions })?.href).toBe(
      isUsed ? "http://gate:3128/" : undefined
    )
  )

  it("refuses one that it cannot speak to", () =>
    expect(() => proxyFor(new URL("http://studio.example"), { ALL_PROXY: "socks5://gate" })).toThrow("ALL_PROXY"))
})

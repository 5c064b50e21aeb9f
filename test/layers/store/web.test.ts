import { spawn } from "node:child_process"
import { randomBytes } from "node:crypto"
import { once } from "node:events"
import { createServer } from "node:http"
import { connect } from "node:net"
import { Readable } from "node:stream"
import { setTimeout as sleep } from "node:timers/promises"
import { brotliCompressSync, gzipSync } from "node:zlib"
import { buildSync } from "esbuild"
import { describe, expect, it } from "vitest"
import { liveStore } from "../../../src/layers/live/Store.ts"
import { NGINX, startNginx } from "../../support/nginx.ts"
import { describeWith } from "../../support/programs.ts"
import { ROOT, sandbox } from "../../support/sandbox.ts"
import { openBucket } from "../../support/store.ts"
import { serve } from "../../support/workstation.ts"

const withLogin = (url, login) => url.replace("//", `//${login}@`)
const echo = ({ url, headers }, response) => response.end(`${url} ${atob(headers.authorization?.slice(6) ?? "")}`)

describe("a web server's answer", () => {
  it.each([
    [401, false],
    [403, false],
    [204, false],
    [206, false],
    [304, false],
    [408, true],
    [429, true],
    [500, true],
    [503, true]
  ])("%i is an error with no credentials in it, and counts as out of reach: %s", async (status, isUnreachable) => {
    const site = await serve((_, response) => response.writeHead(status).end())
    const error = await openBucket(`${withLogin(site, "me:hunter2")}/p?sig=hunter2`).text("a")
    expect(error).toMatchObject({ message: `cannot read ${site}/p/a: the server answered ${status}`, isUnreachable })
    expect(JSON.stringify(error)).not.toContain("hunter2")
  })

  it("fails when it is cut short, stalls, or never starts", async () => {
    const site = await serve(({ url, socket }, response) => {
      if (url === "/never") return
      response.writeHead(200, url === "/chunked" ? {} : { "content-length": 100 })
      response.write("part", () => url !== "/stall" && socket.destroy())
    })
    const [patient, hasty] = [20, 0.1].map((timeoutSeconds) => openBucket(site, {}, { timeoutSeconds }))
    const cut = { problem: "the connection closed before the end", isUnreachable: true }
    const silent = { problem: "the server was silent for 0.1 s", isUnreachable: true }
    for (const way of ["text", "streamed"]) {
      const outcomes = [patient[way]("cut"), patient[way]("chunked"), hasty[way]("stall"), hasty[way]("never")]
      expect(await Promise.all(outcomes)).toMatchObject([cut, cut, silent, silent])
    }
  })

  it("is taken no faster than it is used, and a slow user is not the server's silence", async () => {
    let [sent, closed] = [0]
    function* endless() {
      for (; ; sent++) yield Buffer.alloc(2 ** 20)
    }
    const site = await serve((_, response) => {
      closed = once(response, "close")
      Readable.from(endless(), { highWaterMark: 1 }).pipe(response)
    })
    const outcome = await openBucket(site, {}, { timeoutSeconds: 1 }).streaming("a", async (pieces) => {
      const rest = pieces[Symbol.asyncIterator]()
      await rest.next()
      await sleep(1200)
      return (await rest.next()).done
    })
    await closed
    expect([outcome, sent < 64]).toEqual([false, true])
  })

  it("is given as it was stored, whatever a cache has done to it", async () => {
    const stored = gzipSync(randomBytes(5000))
    const bodies = {
      "/labelled": ["gzip", stored],
      "/twice": ["gzip", gzipSync(stored)],
      "/brotli": ["br", brotliCompressSync(stored)],
      "/root.json": ["gzip", gzipSync("root")],
      "/bomb": ["br", brotliCompressSync(Buffer.alloc(2 ** 20))],
      "/zstd": ["zstd", stored]
    }
    const bucket = openBucket(
      await serve(({ url }, response) => response.setHeader("content-encoding", bodies[url][0]).end(bodies[url][1]))
    )
    for (const key of ["labelled", "twice", "brotli"])
      expect([(await bucket.read(key)).bytes, await bucket.streamed(key)]).toEqual([stored, stored])
    expect(await bucket.text("root.json")).toBe("root")
    expect((await bucket.read("bomb", { most: 1000 })).problem).toBe("it is larger than 1000 bytes")
    expect((await bucket.text("zstd")).problem).toBe("the server sent it in the coding zstd")
  })
})

describe("a request to a web server", () => {
  it("asks caches to check only an object that changes, and never goes by its date", async () => {
    const asked = []
    const site = await serve(({ headers }, response) => {
      asked.push([headers["cache-control"], headers["if-modified-since"]])
      response.setHeader("last-modified", new Date(0).toUTCString()).end()
    })
    const bucket = openBucket(site)
    for (const changes of [false, true]) await bucket.read("root.json", { changes })
    expect(asked).toEqual([
      [undefined, undefined],
      ["no-cache", undefined]
    ])
  })

  it("takes credentials and the query through a redirect only to their own server", async () => {
    const other = await serve(echo)
    const site = await serve((request, response) => {
      const [path, query] = request.url.split("?")
      const location = { "/near": "/here", "/far": `${other}/there?own=1&${query}`, "/loop": "/loop" }[path]
      return location ? response.writeHead(307, { location }).end() : echo(request, response)
    })
    const bucket = openBucket(`${withLogin(site, "me:p%40ss%")}?sig=a%2Fb&t=1`)
    expect(await bucket.text("near")).toBe("/here?sig=a%2Fb&t=1 me:p@ss%")
    expect(await bucket.text("far")).toBe("/there?own=1 ")
    expect((await bucket.text("loop")).problem).toBe("it redirects without end")
  })

  it("takes a login from netrc, seen from the caller's folder, unless the address has one", async () => {
    const site = await serve(echo)
    const { home } = sandbox({ ".netrc": "machine 127.0.0.1 login a password b", own: "machine 127.0.0.1 login c" })
    expect(await openBucket(site, { HOME: home }).text("k")).toBe("/k a:b")
    expect(await openBucket(site, { HOME: home, NETRC: "own" }, { store: liveStore(home) }).text("k")).toBe("/k c:")
    expect(await openBucket(withLogin(site, "token"), { HOME: home }).text("k")).toBe("/k token:")
  })

  it("goes through a proxy, with the proxy's own password", async () => {
    const site = await serve(echo)
    const proxy = await serve(({ url, headers }, response) =>
      response.writeHead(headers["proxy-authorization"] === `Basic ${btoa("me:gate")}` ? 200 : 407).end(url)
    )
    expect(await openBucket(site, { http_proxy: withLogin(proxy, "me:gate") }).text("a")).toBe(`${site}/a`)
    expect((await openBucket(site, { http_proxy: proxy }).text("a")).problem).toBe("the proxy answered 407")
    expect(await openBucket(site, { http_proxy: proxy, no_proxy: "127.0.0.1" }).text("a")).toBe("/a ")
  })

  it("is sent again if the server has dropped a connection that was kept", async () => {
    const used = new Set()
    const bucket = openBucket(
      await serve(({ socket }, response) =>
        used.has(socket) ? socket.destroy() : response.end(`${used.add(socket).size}`)
      )
    )
    expect([await bucket.text("a"), await bucket.text("a")]).toEqual(["1", "2"])
  })
})

const secureSite = async (directives = "") => {
  const { home, run } = sandbox({ a: "secure" })
  const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=own -keyout key -out cert"
  run("openssl", [...request.split(" "), "-addext", "subjectAltName=IP:127.0.0.1"])
  const site = await startNginx(home, `ssl_certificate ${home}/cert; ssl_certificate_key ${home}/key; ${directives}`)
  const tunnels = []
  const gate = createServer().on("connect", (_, client) => {
    tunnels.push(client)
    const far = connect(new URL(site.url).port, "127.0.0.1", () => client.write("HTTP/1.1 200 OK\r\n\r\n"))
    client.on("error", () => far.destroy()).pipe(far.on("error", () => client.destroy()))
    far.pipe(client)
  })
  return { ...site, home, tunnels, trust: { SSL_CERT_FILE: `${home}/cert` }, https_proxy: await serve(undefined, gate) }
}

describeWith([NGINX, "openssl"], "a secure connection", () => {
  it("serves many requests, but only of callers who trust the server", async () => {
    const { url, trust, connections } = await secureSite()
    for (const key of ["a", "missing", "a", "a"]) await openBucket(url, trust).text(key)
    expect([...new Set(connections())]).toHaveLength(1)
    expect(await openBucket(url).text("a")).toMatchObject({
      problem: "self-signed certificate",
      hint: expect.stringContaining("SSL_CERT_FILE"),
      isUnreachable: false
    })
  })

  it("is tunnelled through a proxy once", async () => {
    const { url, trust, https_proxy, tunnels } = await secureSite()
    const bucket = openBucket(url, { ...trust, https_proxy })
    expect([await bucket.text("a"), await bucket.text("a"), tunnels.length]).toEqual(["secure", "secure", 1])
  })

  it("is not given up for a plain one", async () => {
    const plain = await serve(echo)
    const { url, trust } = await secureSite(`return 302 ${plain}/a;`)
    expect((await openBucket(url, trust).text("a")).problem).toBe(`it redirects from HTTPS to ${plain}`)
    expect((await openBucket(plain.replace("http", "https")).text("a")).problem).toContain("no TLS connection")
  })

  it("keeps no process from ending, nor does a proxy that never answers", async () => {
    const { url, home, trust, https_proxy } = await secureSite()
    const mute = await serve(
      undefined,
      createServer().on("connect", (_, client) => client.on("error", () => undefined).resume())
    )
    const calls = [trust, { ...trust, https_proxy }].map((environment) => [url, environment])
    const contents = `import { openBucket } from "./test/support/store.ts"
      const calls = ${JSON.stringify([...calls, [url, { https_proxy: mute }, { timeoutSeconds: 0.1 }]])}
      Promise.all(calls.map((call) => openBucket(...call).text("a"))).then((texts) => setTimeout(() =>
        console.log(texts[0], texts[1], process.getActiveResourcesInfo().filter((name) => /TCP|TLS/.test(name))), 50))`
    buildSync({ stdin: { contents, resolveDir: ROOT }, bundle: true, platform: "node", outfile: `${home}/read.cjs` })
    const { stdout } = spawn(process.execPath, [`${home}/read.cjs`], { env: {}, timeout: 60_000 })
    expect((await stdout.toArray()).join("")).toBe("secure secure []\n")
  })
})

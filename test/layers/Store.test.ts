// What every Store promises. The live one is tried against nginx and SeaweedFS.
import { randomBytes } from "node:crypto"
import { Effect } from "effect"
import { afterAll, beforeAll, describe, expect, it } from "vitest"
import { memoryMachine } from "../../src/layers/memory/machine.ts"
import { PythonMemory } from "../../src/layers/memory/Python.ts"
import { Store } from "../../src/services/Store.ts"
import { freePort } from "../support/memcached.ts"
import { NGINX, startNginx } from "../support/nginx.ts"
import { describeWith } from "../support/programs.ts"
import { sandbox } from "../support/sandbox.ts"
import { startSeaweedfs, WEED } from "../support/seaweedfs.ts"
import { bytesOf, openBucket } from "../support/store.ts"

const LARGE = randomBytes(300_000)
const FILES = { "root.json": "root", "shards/a": "shard", empty: "", "payloads/large": LARGE }

const below = (folder, files) => Object.fromEntries(Object.entries(files).map(([key, body]) => [folder + key, body]))

const inMemory = async (files) => {
  const { layer, remotes } = memoryMachine(files, PythonMemory(), {})
  const store = await Effect.runPromise(Effect.provide(Store, layer))
  return { remotes, open: (address) => openBucket(address, {}, { store }) }
}

const filled = async (bucket) => {
  for (const [key, body] of Object.entries(FILES)) expect(await bucket.write(key, Buffer.from(body))).toBeUndefined()
  return bucket
}

/** `start` gives a bucket that holds FILES, its address, and one whose server is down. */
const reading = (start) => {
  it("reads an object whole or in pieces, and tells one that is missing", async () => {
    const { bucket } = await start()
    const keys = ["shards/a", "empty", "shards/b", "no/such/folder"]
    expect(await Promise.all(keys.map(bucket.text))).toEqual(["shard", "", undefined, undefined])
    expect(await Promise.all(keys.map((key) => bucket.has(key)))).toEqual([true, true, false, false])
    expect(LARGE.equals(await bucket.streamed("payloads/large"))).toBe(true)
    expect(await bucket.streamed("payloads/other")).toBeUndefined()
    expect((await bucket.read("root.json", { changes: true })).tag).toMatch(/^".+"$/)
  })

  it("refuses an object that is larger than was expected", async () => {
    const { bucket, address } = await start()
    expect((await bucket.read("shards/a", { most: 5 })).bytes).toHaveLength(5)
    expect(await bucket.read("shards/a", { most: 4 })).toMatchObject({
      message: `cannot read ${address}/shards/a: it is larger than 4 bytes`,
      isUnreachable: false
    })
  })

  it("does not take a server that is down for a missing object", async () => {
    const { down } = await start()
    for (const error of [await down.text("empty"), await down.has("empty"), await down.streamed("empty")])
      expect(error).toMatchObject({ _tag: "StoreError", action: "read", isUnreachable: true })
  })
}

const onlyReading = (start) => {
  reading(start)
  it("cannot be changed or listed", async () => {
    const { bucket } = await start()
    const calls = [bucket.write("a", LARGE), bucket.replace("a", LARGE, "any"), bucket.list(""), bucket.remove("empty")]
    for (const error of await Promise.all(calls)) expect(error.problem).toBe("a web server can only be read")
  })
}

/** `start` also gives `beside`, whose prefix starts with the bucket's, and a `file` that holds LARGE. */
const writing = (start) => {
  reading(start)
  it("writes a file, and reports one that is not there", async () => {
    const { bucket, file } = await start()
    expect(await bucket.write("payloads/copy", { file })).toBeUndefined()
    expect(LARGE.equals(await bucket.streamed("payloads/copy"))).toBe(true)
    expect(await bucket.write("payloads/none", { file: `${file}.gone` })).toMatchObject({ _tag: "FsError" })
    expect(await bucket.has("payloads/none")).toBe(false)
  })

  it("replaces an object only if it is still as it was read", async () => {
    const { bucket } = await start()
    expect(await bucket.replace("new", bytesOf("one"), undefined)).toBe(true)
    const first = await bucket.read("new")
    expect(await bucket.replace("new", bytesOf("rival"), undefined)).toBe(false)
    expect(await bucket.replace("new", bytesOf("two"), first)).toBe(true)
    expect(await bucket.replace("new", bytesOf("stale"), first)).toBe(false)
    expect(await bucket.text("new")).toBe("two")
    expect(await bucket.replace("new", bytesOf("three"), "any")).toBe(true)
    const last = await bucket.read("new")
    await bucket.remove("new")
    expect(await bucket.replace("new", bytesOf("late"), last)).toBe(false)
  })

  it("lists and removes what is below its own address, whatever the characters of a key", async () => {
    const { bucket, beside } = await start()
    const odd = "shards/b c+d&e<f>'(é)%41=*"
    await Promise.all([bucket.write(odd, bytesOf("odd")), beside.write("shards/z", LARGE)])
    const listed = await bucket.list("shards/")
    expect(listed.map(({ key, size }) => [key, size]).sort()).toEqual([
      ["shards/a", 5],
      [odd, 3]
    ])
    expect(listed[0].modified).toBeGreaterThan(Date.UTC(2020))
    expect([await bucket.text(odd), await bucket.list("none/")]).toEqual(["odd", []])
    expect([await bucket.remove(odd), await bucket.remove(odd)]).toEqual([undefined, undefined])
    expect((await bucket.list("")).map(({ key }) => key).sort()).toEqual(Object.keys(FILES).sort())
  })
}

describe("a web server in memory", () =>
  onlyReading(async () => {
    const [{ remotes, open }, address] = [await inMemory(below("/www/", FILES)), "https://example.test/packages"]
    remotes.serve(address, "/www")
    return { address, bucket: open(address), down: open("https://other.test/packages") }
  }))

describeWith([NGINX], "nginx", () =>
  onlyReading(async () => {
    const address = `${(await startNginx(sandbox(below("packages/", FILES)).home)).url}/packages`
    return { address, bucket: openBucket(address), down: openBucket(`http://127.0.0.1:${await freePort()}`) }
  })
)

describe("a bucket in memory", () => {
  writing(async () => {
    const [{ remotes, open }, address] = [await inMemory({ "/large": LARGE }), "s3://studio/packages"]
    remotes.setOffline("s3://down")
    const bucket = await filled(open(address))
    return { address, bucket, beside: open(`${address}2`), down: open("s3://down/packages"), file: "/large" }
  })

  it("counts requests, and fails the one that it is told to", async () => {
    const { remotes, open } = await inMemory({})
    const bucket = open("s3://studio")
    remotes.failAt(2)
    const outcomes = [await bucket.has("a"), await bucket.write("a", LARGE), await bucket.has("a")]
    expect(outcomes).toMatchObject([false, { isUnreachable: true }, false])
    expect(remotes.requests).toEqual(["read s3://studio/a", "write s3://studio/a", "read s3://studio/a"])
  })
})

describeWith([WEED], "SeaweedFS", () => {
  let server: Awaited<ReturnType<typeof startSeaweedfs>>
  let count = 0
  beforeAll(async () => {
    server = await startSeaweedfs()
  }, 120_000)
  afterAll(() => server?.stop())

  writing(async () => {
    const { environment } = server
    const address = `s3://studio/show ${++count}/packages`
    return {
      address,
      bucket: await filled(openBucket(address, environment)),
      beside: openBucket(`${address}2`, environment),
      down: openBucket(address, { ...environment, AWS_ENDPOINT_URL: `http://127.0.0.1:${await freePort()}` }),
      file: `${sandbox({ large: LARGE }).home}/large`
    }
  })

  it("takes a large file in parts", async () => {
    const content = randomBytes(2 ** 25 + 12_345)
    const [bucket, { home }] = [openBucket("s3://studio/parts", server.environment), sandbox({ content })]
    expect(await bucket.write("large", { file: `${home}/content` })).toBeUndefined()
    const { bytes, tag } = await bucket.read("large")
    expect([content.equals(bytes), tag.endsWith('-2"')]).toEqual([true, true])
  })

  it("lists more than a page", async () => {
    const bucket = openBucket("s3://studio/pages", server.environment)
    const keys = Array.from({ length: 1010 }, (_, i) => `shards/${i}`)
    const write = (key) => Effect.promise(() => bucket.write(key, bytesOf("")))
    await Effect.runPromise(Effect.forEach(keys, write, { concurrency: 16 }))
    expect((await bucket.list("shards/")).map(({ key }) => key).sort()).toEqual(keys.sort())
  })

  it("says what is wrong with the keys or the bucket", async () => {
    const ask = (changes, address = "s3://studio") => openBucket(address, { ...server.environment, ...changes })
    const secret = ask({ AWS_SECRET_ACCESS_KEY: "wrong" })
    for (const error of [await secret.text("a"), await secret.write("a", randomBytes(2 ** 22))])
      expect(error).toMatchObject({ problem: "the server does not accept the signature", isUnreachable: false })
    expect((await ask({ AWS_ACCESS_KEY_ID: "other" }).has("a")).problem).toBe("the server does not know the access key")
    expect((await ask({}, "s3://absent").text("root.json")).problem).toMatch(/has no bucket absent$/)
  })

  it("reads a public bucket with no credentials, and no other", async () => {
    await openBucket("s3://public", server.environment).write("a", bytesOf("open"))
    const { AWS_ENDPOINT_URL } = server.environment
    expect(await openBucket("s3://public", { AWS_ENDPOINT_URL }).text("a")).toBe("open")
    expect((await openBucket("s3://studio", { AWS_ENDPOINT_URL }).text("a")).hint).toContain(
      "no credentials were found"
    )
  })
})

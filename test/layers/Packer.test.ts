import { execFileSync } from "node:child_process"
import { randomBytes } from "node:crypto"
import { Effect, Fiber, Layer } from "effect"
import { describe, expect, it } from "vitest"
import { nodeCodec } from "../../src/layers/live/codec.ts"
import { FsLive } from "../../src/layers/live/Fs.ts"
import { livePacker } from "../../src/layers/live/Packer.ts"
import { tarPieces } from "../../src/layers/live/writeTar.ts"
import { FsMemory } from "../../src/layers/memory/Fs.ts"
import { MemoryDisk } from "../../src/layers/memory/MemoryDisk.ts"
import { PackerMemory } from "../../src/layers/memory/Packer.ts"
import { Fs } from "../../src/services/Fs.ts"
import { Packer } from "../../src/services/Packer.ts"
import { StoreError } from "../../src/services/Store.ts"
import { sandbox } from "../support/sandbox.ts"

const LAYERS = {
  live: () => [Layer.merge(FsLive, Layer.succeed(Packer, livePacker())), sandbox().home],
  memory: () => [Layer.provideMerge(PackerMemory, FsMemory(new MemoryDisk())), "/box"]
}

const LONG = `${"deep".repeat(30)}/${"é".repeat(100)}`
const DATE = 1_700_000_000_000
const FILES = { "bin/tool": ["#!/bin/sh\n", 0o755], [LONG]: ["", 0o444], "odd\udcff \n": ["text", 0o600] }

function* fill(fs, top) {
  for (const folder of ["bin", "empty", LONG.split("/")[0]]) {
    yield* fs.makeFolder(`${top}/${folder}`)
    yield* fs.setMode(`${top}/${folder}`, 0o755)
  }
  for (const [name, [text, mode]] of Object.entries(FILES)) {
    yield* fs.writeText(`${top}/${name}`, text)
    yield* Effect.andThen(fs.touch(`${top}/${name}`, DATE), fs.setMode(`${top}/${name}`, mode))
  }
  yield* fs.makeLinks([
    [`${top}/long`, LONG],
    [`${top}/dangling`, "/nowhere"]
  ])
}

async function* inPieces(bytes, size = 1000) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size)
}

const shapeOf = (entries) =>
  entries.map(({ path, kind, mode, size, modified, target }) => [
    path,
    target ?? mode,
    kind === "file" && [size, modified]
  ])

const archiveOf = (entries) => {
  const all = entries.map((entry) => ({ kind: "file", size: 0, mode: 0o755, modified: 0, ...entry }))
  const tar = Buffer.concat([...tarPieces(all, ({ size }) => [Buffer.alloc(size)])])
  return { stored: nodeCodec.compress(tar), expected: { hash: nodeCodec.digest(tar), size: tar.length } }
}

describe.each(Object.keys(LAYERS))("the %s Packer", (name) => {
  const check = (title, body) =>
    it(title, () => {
      const [layer, top] = LAYERS[name]()
      const work = Effect.gen(function* () {
        const [packer, fs] = yield* Effect.all([Packer, Fs])
        for (const folder of ["in", "out"]) yield* fs.makeFolder(`${top}/${folder}`)
        const pack = (to) => Effect.flatMap(fs.walk(`${top}/in`), (entries) => packer.pack(`${top}/in`, entries, to))
        const unpack = (pieces, expected, onProgress = () => {}) =>
          packer.unpack(pieces, expected, `${top}/out`, onProgress)
        yield* body({ packer, fs, top, pack, unpack })
      })
      return Effect.runPromise(Effect.provide(work, layer))
    })

  check("keeps modes, dates, links, empty folders and any name", function* ({ fs, top, pack, unpack }) {
    const large = randomBytes(2_500_000)
    yield* fill(fs, `${top}/in`)
    yield* fs.writeText(`${top}/in/large`, large)
    yield* Effect.andThen(fs.touch(`${top}/in/large`, DATE), fs.setMode(`${top}/in/large`, 0o644))
    const expected = yield* pack(`${top}/archive`)
    const progress = []
    yield* unpack(inPieces(yield* fs.readBytes(`${top}/archive`), 50_000), expected, (bytes) => progress.push(bytes))
    expect(shapeOf(yield* fs.walk(`${top}/out`))).toEqual(shapeOf(yield* fs.walk(`${top}/in`)))
    expect(large.equals(yield* fs.readBytes(`${top}/out/large`))).toBe(true)
    expect([progress.length > 1, progress.at(-1)]).toEqual([true, expected.size])
  })

  check("gives the same archive anywhere, whether or not it is written", function* ({ fs, top, pack }) {
    yield* fill(fs, `${top}/in`)
    const hash = "bd502c199a4d2d9c2ca4ce5466f435686a825f9b6df7c8b5cf80d941934ca510"
    expect([(yield* pack()).hash, (yield* pack(`${top}/archive`)).hash]).toEqual([hash, hash])
  })

  check("compresses what can be, and tells how much it has read", function* ({ packer, fs, top }) {
    yield* fs.writeText(`${top}/in/mixed`, Buffer.concat([randomBytes(2 ** 21), Buffer.alloc(2 ** 21, "text")]))
    let read = 0
    const { size } = yield* packer.pack(`${top}/in`, yield* fs.walk(`${top}/in`), `${top}/archive`, (bytes) => {
      read += bytes
    })
    const stored = yield* fs.readBytes(`${top}/archive`)
    expect([read, packer.expand(stored, size).length, stored.length < 0.51 * size]).toEqual([size, size, true])
  })

  check("refuses a file that has changed or gone since the walk", function* ({ packer, fs, top }) {
    yield* fs.writeText(`${top}/in/data`, "short")
    const packing = Effect.flip(packer.pack(`${top}/in`, yield* fs.walk(`${top}/in`)))
    yield* fs.writeText(`${top}/in/data`, "longer now")
    expect(yield* packing).toMatchObject({ code: "ESTALE", path: `${top}/in/data` })
    yield* fs.remove(`${top}/in/data`)
    expect(yield* packing).toMatchObject({ code: "ENOENT", path: `${top}/in/data` })
  })

  for (const [problem, entries] of [
    ["leads out", [{ path: "../outside" }]],
    ["through the link", [{ path: "door", kind: "link", target: ".." }, { path: "door/outside" }]],
    ["comes twice", [{ path: "door", kind: "link", target: "../outside" }, { path: "door" }]],
    ["does not come after its folder", [{ path: "a/b" }]]
  ])
    check(`refuses an archive with the words: ${problem}`, function* ({ fs, top, unpack }) {
      const { stored, expected } = archiveOf(entries)
      expect((yield* Effect.flip(unpack(inPieces(stored), expected))).message).toContain(problem)
      expect(yield* fs.statAll([`${top}/outside`])).toEqual([undefined])
    })

  const { stored, expected } = archiveOf([{ path: "data", size: 100_000 }])
  for (const [what, bytes, signed, problem] of [
    ["another archive", archiveOf([{ path: "atad", size: 100_000 }]).stored, expected, "does not have the hash"],
    ["a longer one", stored, { ...expected, size: 2048 }, "longer than the size that was signed"],
    ["one of another size", stored, { ...expected, size: expected.size + 512 }, "does not have the hash and size"],
    ["a part of one", stored.subarray(0, -20), expected, "damaged"],
    ["a page", Buffer.from("<html>Not found</html>"), expected, "damaged"],
    ["nothing", Buffer.alloc(0), expected, "damaged"]
  ])
    check(`refuses ${what}`, function* ({ unpack }) {
      const error = yield* Effect.flip(unpack(inPieces(bytes), signed))
      expect([error._tag, error.message]).toEqual(["ArchiveError", expect.stringContaining(problem)])
    })

  check("passes on the failure of a download", function* ({ unpack }) {
    const failure = new StoreError({ action: "read", url: "here", problem: "cut off", hint: "", isUnreachable: true })
    async function* failing() {
      yield stored.subarray(0, 50)
      throw failure
    }
    expect(yield* Effect.flip(unpack(failing(), expected))).toBe(failure)
  })

  check("writes nothing once it is interrupted", function* ({ fs, top, unpack }) {
    const [asked, resumed, ended] = [0, 1, 2].map(() => Effect.unsafeMakeLatch())
    async function* stalling() {
      try {
        asked.unsafeOpen()
        await Effect.runPromise(resumed.await)
        yield stored
      } finally {
        ended.unsafeOpen()
      }
    }
    const fiber = yield* Effect.fork(unpack(stalling(), expected))
    yield* Effect.all([asked.await, Fiber.interrupt(fiber), resumed.open, ended.await])
    expect(yield* fs.walk(`${top}/out`)).toEqual([])
  })

  check("signs so that only that key and that text verify", function* ({ packer }) {
    const key = yield* Effect.sync(packer.newKey)
    const [own, other] = [key, packer.newKey()].map(packer.publicKeyOf)
    const signature = packer.sign(key, "text")
    expect(packer.verify(own, "text", signature)).toBe(true)
    expect([packer.verify(other, "text", signature), packer.verify(own, "texts", signature)]).toEqual([false, false])
    expect([packer.verify("ed25519:", "text", "?"), packer.publicKeyOf(own)]).toEqual([false, undefined])
  })

  check("expands only gzip, and only up to a limit", function* ({ packer }) {
    const small = yield* Effect.sync(() => packer.compress("12345"))
    expect([5, 4].map((most) => packer.expand(small, most)?.length)).toEqual([5, undefined])
    expect([packer.expand(packer.compress(""), 0)?.length, packer.expand(Buffer.from("12345"), 9)]).toEqual([
      0,
      undefined
    ])
  })

  check("writes what tar can read", function* ({ fs, top, pack }) {
    yield* fill(fs, `${top}/in`)
    yield* pack(`${top}/archive`)
    const input = yield* fs.readBytes(`${top}/archive`)
    const listing = execFileSync("tar", ["-tzv", "--quoting-style=literal"], { input, encoding: "utf8" })
    expect(listing).toContain(`long -> ${LONG}\n`)
  })
})

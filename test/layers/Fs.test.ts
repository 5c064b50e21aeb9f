import * as disk from "node:fs"
import { join } from "node:path"
import { describe, expect, it } from "@effect/vitest"
import { Effect } from "effect"
import { FsLive } from "../../src/layers/live/Fs.ts"
import { FsMemory } from "../../src/layers/memory/Fs.ts"
import { MemoryDisk } from "../../src/layers/memory/MemoryDisk.ts"
import { Fs } from "../../src/services/Fs.ts"
import { sandbox } from "../support/sandbox.ts"

// Both hold a/file, a/other and link -> a.
const LAYERS = {
  live: () => {
    const { home } = sandbox({ "a/other": "", "a/file": "é" })
    disk.symlinkSync("a", join(home, "link"))
    return [FsLive, home]
  },
  memory: () => [
    FsMemory(new MemoryDisk({ "/top/a/other": "", "/top/a/file": "é", "/top/link": { link: "a" } })),
    "/top"
  ]
}

describe.each(Object.keys(LAYERS))("the %s Fs", (name) => {
  const check = (title, body) =>
    it(title, () => {
      const [layer, top] = LAYERS[name]()
      const at = (path) => `${top}/${path}`
      return Effect.runPromise(
        Effect.provide(
          Effect.flatMap(Fs, (fs) => Effect.gen(() => body(fs, at))),
          layer
        )
      )
    })
  const codeOf = (effect) => Effect.map(Effect.flip(effect), (error) => error.code)

  check("refuses a file of more bytes than the caller will take", function* (fs, at) {
    const [large, empty] = yield* fs.readTexts([at("a/file"), at("a/other")], 1)
    expect([large.code, empty, yield* codeOf(fs.readBytes(at("a/file"), 1))]).toEqual(["EFBIG", "", "EFBIG"])
    expect(yield* fs.readTexts(["a/file", "a", "missing"].map(at), 2)).toEqual(["é", undefined, undefined])
    yield* fs.writeText(at("long"), "x".repeat(3e6))
    expect((yield* fs.readTexts([at("long")], 3e6))[0].length).toBe(3e6)
  })

  check("reads many files, with nothing for what is no file", function* (fs, at) {
    const paths = ["a/file", "link/file", "a", "missing", "a/file/below"].map(at)
    expect(yield* fs.readTexts(paths)).toEqual(["é", "é", undefined, undefined, undefined])
    expect([...(yield* fs.readBytes(at("a/file")))]).toEqual([0xc3, 0xa9])
    expect([yield* codeOf(fs.readBytes(at("missing"))), yield* codeOf(fs.readBytes(at("a")))]).toEqual([
      "ENOENT",
      "EISDIR"
    ])
  })

  check("lists folders", function* (fs, at) {
    expect(yield* fs.listFolders(["link", "a/file", "missing"].map(at))).toEqual([
      ["file", "other"],
      undefined,
      undefined
    ])
    expect((yield* fs.listFolders([at("a")], { diskOrder: true }))[0].toSorted()).toEqual(["file", "other"])
  })

  check("follows links except in readLink and remove", function* (fs, at) {
    expect(yield* fs.statAll(["link", "link/file", "missing"].map(at))).toMatchObject([
      { kind: "folder" },
      { kind: "file", size: 2, executable: false },
      undefined
    ])
    expect([yield* fs.realPath(at("link/file")), yield* fs.realPath(at("link/no"))]).toEqual([
      at("a/file"),
      at("link/no")
    ])
    expect([yield* fs.readLink(at("link")), yield* fs.readLink(at("a"))]).toEqual(["a", undefined])
    yield* fs.remove(at("link"))
    expect(yield* fs.readTexts(["link/file", "a/file"].map(at))).toEqual([undefined, "é"])
  })

  check("writes, and replaces by rename", function* (fs, at) {
    yield* fs.writeText(at("new"), "text", { executable: true })
    yield* fs.rename(at("new"), at("a/file"))
    expect(yield* fs.readTexts(["new", "a/file"].map(at))).toEqual([undefined, "text"])
    expect(yield* fs.statAll([at("a/file")])).toMatchObject([{ executable: true }])
    const failures = [fs.writeText(at("no/file"), ""), fs.writeText(at("a"), ""), fs.rename(at("no"), at("x"))]
    expect(yield* Effect.forEach(failures, codeOf)).toEqual(["ENOENT", "EISDIR", "ENOENT"])
  })

  check("tells entries apart, and walks without following links", function* (fs, at) {
    const [top] = yield* fs.listEntries([at("a").slice(0, -2)])
    expect(top.filter(({ name }) => name !== "tmp")).toEqual([
      { name: "a", kind: "folder" },
      { name: "link", kind: "link" }
    ])
    const found = yield* fs.walk(at("a").slice(0, -2), ["tmp", "other"])
    expect(found.map(({ path, size, target }) => [path, size, target])).toEqual([
      ["a", 0, undefined],
      ["a/file", 2, undefined],
      ["link", 0, "a"]
    ])
    expect(yield* codeOf(fs.walk(at("no")))).toBe("ENOENT")
  })

  check("reads heads and digests, and appends", function* (fs, at) {
    yield* Effect.all([fs.appendText(at("log"), "ab"), fs.appendText(at("log"), "c")])
    expect((yield* fs.readHeads(["log", "a", "no"].map(at), 2)).map((head) => head && [...head])).toEqual([
      [97, 98],
      undefined,
      undefined
    ])
    expect(yield* fs.digests([at("log")], "md5")).toEqual(["900150983cd24fb0d6963f7d28e17f72"])
    expect(yield* codeOf(fs.digests([at("no")], "sha256"))).toBe("ENOENT")
  })

  check("copies a tree with its links and modes", function* (fs, at) {
    yield* Effect.all([fs.makeLinks([[at("a/alias"), "file"]]), fs.setMode(at("a/file"), 0o750)])
    yield* fs.copyTree(at("link"), at("new/copy"), { skip: ["other"] })
    expect((yield* fs.walk(at("new/copy"))).map(({ path, target, mode }) => [path, target ?? mode])).toEqual([
      ["alias", "file"],
      ["file", 0o750]
    ])
    expect(yield* codeOf(fs.makeLinks([[at("a/alias"), "x"]]))).toBe("EEXIST")
  })

  check("leaves paths out of a copy, and copies one file over a link without writing through it", function* (fs, at) {
    yield* fs.copyTree(at("a").slice(0, -2), at("copy"), { leaveOut: ["a/file", "tmp", "copy"] })
    expect((yield* fs.walk(at("copy"))).map(({ path }) => path)).toEqual(["a", "a/other", "link"])
    yield* Effect.all([fs.makeLinks([[at("alias"), "a/other"]]), fs.setMode(at("a/file"), 0o640)])
    yield* fs.copyFile(at("link/file"), at("alias"))
    expect(yield* fs.readTexts(["alias", "a/other"].map(at))).toEqual(["é", ""])
    expect(yield* fs.checkedStats(["alias", "no", "a/file/no"].map(at))).toMatchObject([
      { mode: 0o640 },
      undefined,
      undefined
    ])
    expect(yield* Effect.forEach(["link", "a", "no"].map(at), fs.checkedLink)).toEqual(["a", undefined, undefined])
  })

  check("lists, copies, renames and removes names that are not UTF-8", function* (fs, at) {
    const odd = "caf\udce9 💀"
    yield* fs.makeFolder(at(`odd/${odd}`))
    yield* Effect.all([fs.writeText(at(`odd/${odd}/${odd}`), "x"), fs.makeLinks([[at("odd/to"), odd]])])
    yield* fs.copyTree(at("odd"), at("copy"))
    yield* fs.rename(at(`copy/to/${odd}`), at(`copy/${odd}2`))
    expect((yield* fs.walk(at("copy"))).map(({ path, target }) => target ?? path)).toEqual([odd, `${odd}2`, odd])
    expect(yield* fs.listEntries([at(`odd/${odd}`)])).toEqual([[{ name: odd, kind: "file" }]])
    expect(yield* fs.readTexts([at(`copy/${odd}2`)])).toEqual(["x"])
    yield* fs.remove(at("copy"))
    expect(yield* fs.statAll([at("copy")])).toEqual([undefined])
  })

  check("lets a folder replace only an empty one", function* (fs, at) {
    yield* Effect.all([fs.makeFolder(at("full/x")), fs.makeFolder(at("empty"))])
    expect(yield* codeOf(fs.rename(at("a"), at("full")))).toBe("ENOTEMPTY")
    yield* fs.rename(at("a"), at("empty"))
    expect(yield* Effect.forEach(["empty", "full/x", "no"].map(at), fs.removeIfEmpty)).toEqual([false, true, false])
  })

  check("makes and removes folders", function* (fs, at) {
    yield* Effect.repeatN(fs.makeFolder(at("b/c")), 1)
    const made = [yield* fs.makePrivateFolder(at("b/c/x")), yield* fs.makePrivateFolder(at("b/c/x"))]
    expect((yield* fs.listFolders([at("b/c")]))[0].map((each) => at(`b/c/${each}`))).toEqual(made.sort())
    expect(yield* codeOf(fs.makeFolder(at("a/file")))).toBe("EEXIST")
    yield* Effect.repeatN(fs.remove(at("b")), 1)
    expect(yield* fs.statAll([at("b")])).toEqual([undefined])
  })
})

import { Effect, Layer } from "effect"
import { describe, expect, it } from "vitest"
import { ArchiveLive } from "../../src/layers/live/Archive.ts"
import { FsLive } from "../../src/layers/live/Fs.ts"
import { ArchiveMemory, archiveOf } from "../../src/layers/memory/Archive.ts"
import { HostMemory } from "../../src/layers/memory/Host.ts"
import { Archive } from "../../src/services/Archive.ts"
import { Fs } from "../../src/services/Fs.ts"
import { describeWith } from "../support/programs.ts"
import { sandbox } from "../support/sandbox.ts"

const WRITE_TAR = `import io, json, sys, tarfile
with tarfile.open("archive", "w:gz") as archive:
    for name, described in json.loads(sys.argv[1]).items():
        entry = tarfile.TarInfo(name)
        if isinstance(described, dict):
            [(kind, entry.linkname)] = described.items()
            entry.type = tarfile.SYMTYPE if kind == "link" else tarfile.LNKTYPE
        archive.addfile(entry, io.BytesIO())`

const LAYERS = {
  live: [ArchiveLive, (box, tree) => box.run("python3", ["-c", WRITE_TAR, JSON.stringify(tree)])],
  memory: [ArchiveMemory, (box, tree) => box.write("archive", archiveOf(tree))]
}

const using = (layer, { env }, body) =>
  Effect.flatMap(Effect.all([Archive, Fs]), (services) => Effect.gen(() => body(...services))).pipe(
    Effect.provide(Layer.provideMerge(layer, Layer.merge(FsLive, HostMemory({ environment: env })))),
    Effect.runPromise
  )

const TREE = { "in/bin/tool": "#!/bin/sh\n", "in/share/é.txt": "text" }
const SHAPE = ["bin", "bin/tool*", "share", "share/alias -> é.txt", "share/é.txt"]
const shapeOf = (entries) =>
  entries.map(
    ({ path, kind, mode, target }) => path + (target ? ` -> ${target}` : kind === "file" && mode & 0o100 ? "*" : "")
  )

describeWith(["python3"], "archives", () => {
  describe.each(Object.keys(LAYERS))("in the %s layer", (name) => {
    const [layer, write] = LAYERS[name]

    it("come back as they were packed", () => {
      const box = sandbox(TREE)
      return using(layer, box, function* (archive, fs) {
        yield* Effect.all([fs.makeLinks([[`${box.home}/in/share/alias`, "é.txt"]]), fs.makeFolder(`${box.home}/out`)])
        yield* Effect.andThen(
          archive.pack(`${box.home}/in`, `${box.home}/archive`),
          archive.unpack(`${box.home}/archive`, `${box.home}/out`)
        )
        expect([
          shapeOf(yield* fs.walk(`${box.home}/out`)),
          yield* fs.readTexts([`${box.home}/out/share/alias`])
        ]).toEqual([SHAPE, ["text"]])
      })
    })

    it.each([
      [{ "a/../../outside": "" }, "leads out"],
      [{ door: { link: ".." }, "./door/outside": "" }, "through the link"],
      ["<html>Not found</html>", "not an archive"]
    ])("are refused for %j", (tree, problem) => {
      const box = sandbox({ archive: String(tree) })
      if (typeof tree === "object") write(box, tree)
      return using(layer, box, function* (archive, fs) {
        yield* fs.makeFolder(`${box.home}/out`)
        expect((yield* Effect.flip(archive.unpack(`${box.home}/archive`, `${box.home}/out`))).message).toContain(
          problem
        )
        expect(yield* fs.statAll([`${box.home}/outside`])).toEqual([undefined])
      })
    })
  })

  it("are refused for a hard link to a file outside", () => {
    const box = sandbox({ outside: "" })
    LAYERS.live[1](box, { door: { link: ".." }, copy: { hard: "door/outside" } })
    return using(ArchiveLive, box, function* (archive) {
      expect((yield* Effect.flip(archive.unpack(`${box.home}/archive`, `${box.home}/tmp`))).message).toContain(
        "hard link"
      )
    })
  })
})

describeWith(["tar", "bzip2", "xz", "zip"], "the archives of other programs", () => {
  it.each(["tar -cf", "tar -czf", "tar -cjf", "tar -cJf", "zip -qry"])(
    "are read whole from %s, and refused when cut",
    (program) => {
      const box = sandbox(TREE)
      const noise = "head -c 99999 /dev/urandom >share/é.txt"
      box.run("sh", [
        "-c",
        `cd in; ln -s é.txt share/alias; ${noise}; touch -d 2001-02-03 bin/tool; ${program} ../a.x bin share; head -c 50000 ../a.x >../cut; mkdir ../out`
      ])
      return using(ArchiveLive, box, function* (archive, fs) {
        yield* archive.unpack(`${box.home}/a.x`, `${box.home}/out`)
        const entries = yield* fs.walk(`${box.home}/out`)
        expect([shapeOf(entries), new Date(entries[1].modified).getFullYear(), entries[4].size]).toEqual([
          SHAPE,
          2001,
          99999
        ])
        expect((yield* Effect.flip(archive.unpack(`${box.home}/cut`, `${box.home}/tmp`)))._tag).toBe("ArchiveError")
      })
    }
  )
})

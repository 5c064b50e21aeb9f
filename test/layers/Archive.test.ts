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

describeWith(["tar", "zip", "bzip2", "xz", "python3"], "unusual archives", () => {
  const unpacked = (script) => {
    const box = sandbox()
    expect(box.run("bash", ["-ec", `mkdir in out; cd in; ${script}`]).stderr).toBe("")
    return using(ArchiveLive, box, function* (archive) {
      const failure = yield* Effect.match(archive.unpack(`${box.home}/a.x`, `${box.home}/out`), {
        onFailure: ({ message }) => message,
        onSuccess: () => ""
      })
      return failure || box.run("diff", ["-r", "--no-dereference", "in", "out"]).stdout
    })
  }
  const ODD_NAMES = `echo 1 >$'\\xe9'; echo 2 >$'\\xe8'; ln -s $'\\xe9' link; mkdir api; echo 3 >api/$'\\xff'${"n".repeat(120)}; ln -s api API`
  const HOLES = "for i in $(seq 60); do truncate -s +64K lut; echo $i >>lut; done; truncate -s +1M lut blank"

  it.each(["gnu", "oldgnu", ...["0.0", "0.1", "1.0"].map((version) => `pax --sparse-version=${version}`)])(
    "keep sparse files and the bytes of names in the format %s",
    async (format) =>
      expect(await unpacked(`${HOLES}; ${ODD_NAMES}; tar --sort=name -S --format=${format} -czf ../a.x .`)).toBe("")
  )

  it.each([
    `${ODD_NAMES}; zip -qry ../a.x .`,
    "seq 99999 >a; seq 999 >b; zip -qr -Z bzip2 ../a.x .",
    `seq 99999 >a; python3 -c 'import zipfile as z; f = z.ZipFile("../a.x", "w", z.ZIP_LZMA); f.write("a"); f.close()'`,
    "mkdir __MACOSX; touch a __MACOSX/._a; zip -qr ../a.x .; rm -r __MACOSX",
    "head -c 30M /dev/zero >blank; ln blank same; tar -V label -czf ../a.x .",
    "echo 1 >a; touch -d 1960-01-01 a; tar --format=gnu -cjf ../a.x ."
  ])("are read whole after %s", async (script) => expect(await unpacked(script)).toBe(""))

  it.each([
    ["mkfifo pipe; tar -cf ../a.x pipe", "is a named pipe"],
    ["echo 1 >a; zip -q -P word ../a.x a", "is encrypted"],
    ["seq 999 | gzip >../a.x", "not a tar archive"]
  ])("are refused after %s", async (script, problem) => expect(await unpacked(script)).toContain(problem))
})

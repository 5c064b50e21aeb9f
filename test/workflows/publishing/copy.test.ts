// What cp, mv, rm and pkg-ignore leave alone.
import { Effect, Layer } from "effect"
import { expect, it } from "vitest"
import { COMMANDS } from "../../../src/cli/commandTable.ts"
import { run } from "../../../src/cli/run.ts"
import { Fs } from "../../../src/services/Fs.ts"
import { Python } from "../../../src/services/Python.ts"
import { homeWorld } from "../../support/home.ts"
import { SWEEP_STRIDE } from "../../support/quick.ts"

const variants = (...lists) => `variants = ${JSON.stringify(lists)}\n`
const filesIn = ({ disk }, top) =>
  Object.fromEntries(
    disk
      .below(top)
      .filter(([path, { kind }]) => kind !== "folder" && !path.endsWith("package.py"))
      .map(([path, node]) => [path, node.target ?? disk.text(`${top}/${path}`)])
  )

it("overwrites a variant's own files, and keeps those of the variants below it", async () => {
  const machine = homeWorld({
    "/site/loom/1/package.py": variants(["host"], ["host", "cpu"]),
    "/site/loom/1/host/data": "new",
    "/site/loom/1/host/cpu/data": "not asked for",
    "/far/loom/1/package.py": variants(["host", "gpu", "fast"], ["host"]),
    "/far/loom/1/host/data/was": "a folder",
    "/far/loom/1/host/gpu/stale": "old",
    "/far/loom/1/host/gpu/fast/data": "theirs"
  })
  expect(await machine.ok("cp loom-1 --variants 0 --dest-path /far")).toContain("already; --overwrite replaces it")
  await machine.ok("cp loom-1 --variants 0 --dest-path /far --overwrite")
  expect(filesIn(machine, "/far")).toEqual({ "loom/1/host/data": "new", "loom/1/host/gpu/fast/data": "theirs" })
  expect(machine.disk.node("/far/loom/1/package.py").mode).toBe(0o444)
})

it("never lets a file go missing while it overwrites", async () => {
  for (let call = 1, fired = 1; fired > 0; call += SWEEP_STRIDE) {
    const machine = homeWorld({
      "/site/loom/1/package.py": "",
      "/site/loom/1/bin/tool": "new",
      "/far/loom/1/package.py": "",
      "/far/loom/1/bin/tool": "old"
    })
    machine.faults.failAt(call, true)
    await machine.reeve("cp", "loom-1", "--dest-path", "/far", "--overwrite")
    fired = machine.faults.fired
    expect(["old", "new"], `call ${call}`).toContain(machine.text("/far/loom/1/bin/tool"))
    expect(machine.text("/far/loom/1/package.py")).toBeDefined()
  }
})

it.each([
  ["the root of another variant", ["host"], "host/gpu", ["host", "gpu"], "would replace /far/loom/1/host/gpu"],
  ["another variant's files", ["host", "gpu"], "host/gpu", ["host"], "among the files of another variant"]
])("refuses a new variant that would replace %s", async (_, ours, folder, theirs, message) => {
  const machine = homeWorld({
    "/site/loom/1/package.py": variants(ours),
    [`/site/loom/1/${folder}/data`]: "ours",
    "/far/loom/1/package.py": variants(theirs),
    [`/far/loom/1/${folder}/data`]: "theirs"
  })
  expect(await machine.refused("cp loom-1 --dest-path /far")).toContain(message)
  expect(filesIn(machine, "/far")).toEqual({ [`loom/1/${folder}/data`]: "theirs" })
})

it("does not replace files by links to themselves, nor write through a link", async () => {
  const machine = homeWorld({ "/site/loom/1/package.py": "", "/site/loom/1/lib/data": "only copy" })
  await machine.ok("cp loom-1 --dest-path /far --allow-empty --shallow")
  expect(await machine.refused("cp loom-1 --paths /far --dest-path /site --overwrite")).toContain("link to itself")
  machine.disk.put("/new/loom/1/package.py", "")
  machine.disk.put("/new/loom/1/lib/data", "new")
  machine.disk.put("/alias/loom/1", { link: "/site/loom/1" })
  for (const to of ["/far", "/alias"]) await machine.ok(`cp loom-1 --paths /new --dest-path ${to} --overwrite`)
  expect(["/site", "/far", "/alias"].map((top) => machine.text(`${top}/loom/1/lib/data`))).toEqual([
    "only copy",
    "new",
    "new"
  ])
})

it.each(["cp loom-1 --dest-path /far --allow-empty", "mv loom-1 /site -d /far", "bundle /shot/a.rxt /far"])(
  "publishes nothing when a variant's files are missing: %s",
  async (line) => {
    const machine = homeWorld({
      "/site/host/1/package.py": "",
      "/site/loom/1/package.py": variants(["host"]),
      "/site/loom/1/host": { link: "/unmounted" }
    })
    await machine.ok("env loom -o a.rxt")
    expect(await machine.refused(line)).toContain("there is no folder /site/loom/1/host")
    expect([machine.disk.below("/far"), await machine.resolved("loom")]).toEqual([[], "host-1 loom-1"])
  }
)

it("moves over a hidden copy, whose other variants keep their files and stay out of resolves", async () => {
  const machine = homeWorld({
    "/site/loom/1/package.py": variants(["host"]),
    "/site/loom/1/host/data": "mended",
    "/far/loom/.ignore1": "",
    "/far/loom/1/package.py": variants(["gpu"], ["host"]),
    "/far/loom/1/host/faulty": "old",
    "/far/loom/1/gpu/data": "old"
  })
  await machine.ok("mv loom-1 /site -d /far")
  expect(filesIn(machine, "/far")).toEqual({ "loom/1/gpu/data": "old", "loom/1/host/data": "mended" })
  expect(await machine.ok("search loom --paths /far:/site -t variant -f {root}")).toBe("/far/loom/1/host\n")
  expect(await machine.refused("mv loom-1 /site -d /far")).toContain("is in /far already")
})

it("copies and removes a package with no version beside the versions of its family", async () => {
  const versions = { "loom/1/data": "one", "loom/.ignore1": "" }
  const machine = homeWorld({
    "/site/loom/package.py": "",
    "/site/loom/bin/tool": "loose",
    "/site/loom/2/package.py": 'name = "loom"\nversion = "2"',
    "/site/loom/2/data": "not asked for",
    "/far/loom/1/package.py": "",
    "/far/loom/1/data": "one",
    "/far/loom/.ignore1": ""
  })
  expect(await machine.ok("cp loom --dest-path /far")).toContain("hides the versions in /far/loom")
  expect(filesIn(machine, "/far")).toEqual({ ...versions, "loom/bin/tool": "loose" })
  expect(await machine.refused("cp --variant-uri /site/loom/2/package.py[] --dest-path /far")).toContain("no variant")
  await machine.ok("rm -p loom /far")
  expect([filesIn(machine, "/far"), machine.names("/far/loom")]).toEqual([versions, ["1"]])
})

it("hides and shows a package, and removes only those hidden for long enough", async () => {
  const machine = homeWorld(Object.fromEntries([1, 2, 3].map((version) => [`/site/loom/${version}/package.py`, ""])))
  await machine.ok("pkg-ignore loom-3 /site")
  machine.disk.put("/site/loom/.ignore1", "", 0)
  expect(await machine.resolved("loom")).toBe("loom-2")
  machine.disk.faults.set("/site/loom/.ignore3", "EIO")
  expect(await machine.refused("rm -i 30 /site")).toContain("cannot read /site/loom/.ignore3")
  machine.disk.faults.clear()
  expect(await machine.ok("rm -i 30 /site")).toBe("removed /site/loom/1\n")
  await machine.ok("pkg-ignore -u loom-3 /site")
  expect([machine.names("/site/loom"), await machine.resolved("loom")]).toEqual([["2", "3"], "loom-3"])
})

it("works on an Fs that has only the members of the first release", async () => {
  const machine = homeWorld({
    "/site/loom/1/package.py": variants(["host"], ["host", "gpu"]),
    "/site/loom/1/host/data": { link: "/elsewhere" },
    "/site/loom/1/host/gpu/data": "not asked for",
    "/elsewhere": "followed"
  })
  const released = Effect.map(Fs, ({ checkedStats, checkedLink, checkedRealPath, copyFile, setOwner, ...fs }) => ({
    ...fs,
    walk: (path, skip) => fs.walk(path, skip),
    copyTree: (from, to, options) => fs.copyTree(from, to, { skip: options?.skip })
  }))
  const line = "cp loom-1 --variants 0 --dest-path /far --allow-empty --follow-symlinks".split(" ")
  const copying = run(COMMANDS, line, () => Python)
  expect(await machine.provide(Effect.provide(copying, Layer.effect(Fs, released)))).toBe(0)
  expect(filesIn(machine, "/far")).toEqual({ "loom/1/host/data": "followed" })
})

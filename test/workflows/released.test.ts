// What the first release stored must open in every later one. Commit 16dab27 wrote test/fixtures/16dab27 in /studio.
import { readdirSync, readFileSync, readlinkSync } from "node:fs"
import { join, relative } from "node:path"
import { expect, it } from "vitest"
import { homeWorld } from "../support/home.ts"

const FIXTURES = join(import.meta.dirname, "../fixtures/16dab27")

const studio = (environment = {}) => {
  const entries = readdirSync(FIXTURES, { recursive: true, withFileTypes: true }).filter((each) => !each.isDirectory())
  const files = entries.map((entry) => {
    const path = join(entry.parentPath, entry.name)
    const content = entry.isSymbolicLink() ? { link: readlinkSync(path) } : readFileSync(path, "utf8")
    return [`/studio/${relative(FIXTURES, path)}`, content]
  })
  return homeWorld(
    { ...Object.fromEntries(files), "/etc/os-release": "ID=Debian\nVERSION_ID=12\n" },
    { environment: { REZ_PACKAGES_PATH: "/studio/packages", VEE: "/studio/home", ...environment } }
  )
}

const nibIn = async (machine, line) => {
  await machine.ok(`${line} -- true`)
  return /NIB=['"]?([\w/.-]+)/.exec(machine.contextScript())[1]
}

it("resolves installed definitions, and loads a saved context", async () => {
  const machine = studio()
  expect(await machine.resolved("pen")).toBe("ink-1.0 pen-2.1")
  expect(await nibIn(machine, "env -i /studio/shot.rxt")).toBe("/studio/packages/pen/2.1/ink-1/nib")
})

it("opens a bundle", async () =>
  expect(await nibIn(studio(), "env -i /studio/bundle/context.rxt")).toBe("/studio/bundle/packages/pen/2.1/ink-1/nib"))

it("runs a suite's tool, and edits the suite", async () => {
  const machine = studio()
  expect(await machine.ok("_forward /studio/suite/bin/shot_draw +a")).toContain("pen-2.1")
  await machine.ok("suite /studio/suite -c shot -p new_")
  expect(machine.names("/studio/suite/bin")).toEqual(["new_draw"])
})

it("uses a payload of the package cache", async () => {
  const machine = studio({
    REZ_CACHE_PACKAGES_PATH: "/studio/cache",
    REZ_DEFAULT_CACHABLE: "1",
    REZ_WRITE_PACKAGE_CACHE: "0"
  })
  expect(await nibIn(machine, "env pen")).toBe("/studio/cache/pen/2.1/8818/a/nib")
})

it("obeys a lock file", async () => {
  const machine = studio()
  machine.disk.put("/studio/packages/ink/1.5/package.py", "")
  await machine.ok("lock --check /studio/team/manifest.txt")
  expect(await machine.ok("link -e locked /studio/team/manifest.txt")).toMatch(/ink 1\.0/)
})

it("opens a home, collects nothing that is in use, and changes its environments and linked folders", async () => {
  const machine = studio()
  const sheets = () =>
    ["home/environments/show", "prefix"].map((top) => machine.text(`/studio/${top}/share/paper/sheet`))
  expect([await machine.ok("home config greeting"), await machine.ok("list")]).toEqual([
    "hello\n",
    expect.stringContaining("paper")
  ])
  await machine.ok("gc --prune-packages")
  expect(sheets()).toEqual(["white\n", "white\n"])
  await machine.ok("unlink -e show paper")
  await machine.ok("unlink -d /studio/prefix paper")
  expect(sheets()).toEqual([undefined, undefined])
  await machine.ok("rollback -e show")
  expect(sheets()[0]).toBe("white\n")
})

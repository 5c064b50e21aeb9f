// Commands of a home change only what is reeve's own, and take no error for absence.
import { describe, expect, it } from "vitest"
import { archiveOf } from "../../../src/layers/memory/Archive.ts"
import { homeWorld } from "../../support/home.ts"
import { SWEEP_STRIDE } from "../../support/quick.ts"

const SOURCES = { "/one/share/ink": "1", "/two/share/ink": "2", "/pen/share/pen": "pen" }
const INK = "https://files.example/ink.tgz"
const amend = ({ disk, text }, file, change) => disk.put(file, JSON.stringify(change(JSON.parse(text(file)))))

describe("gc", () => {
  it("refuses a folder that is no home, and writes nothing there", async () => {
    const { refused, disk } = homeWorld({ "/studio/packages/lens/1/package.py": "" })
    expect(await refused("gc -p --home /studio")).toContain("/studio is not a home")
    expect([...disk.node("/studio").names]).toEqual(["packages"])
  })

  it("removes its own downloads, and nothing that a person or VEE put in the home", async () => {
    const theirs = [
      "packages/lens/1/package.py",
      "packages/.partial-notes",
      "packages/files.example/other.tgz",
      "builds/notes",
      "installs/old/1/share/.settings.json",
      "environments/.generations/notes",
      "environments/.generations/200101000000-12345678/bin/mine"
    ].map((path) => `/vee/${path}`)
    const files = { ...Object.fromEntries(theirs.map((path) => [path, "kept"])), "/vee/opt/far": { link: "/far" } }
    const { ok, text, names } = homeWorld(files, { pages: { [INK]: archiveOf({ "share/ink": "ink" }) } })
    await ok(`install ${INK}`)
    await ok("gc -e -p")
    expect(theirs.filter((path) => text(path) !== "kept")).toEqual([])
    expect([names("/vee/packages/files.example"), names("/vee/opt")]).toEqual([["other.tgz"], ["far"]])
  })

  it("keeps what is in use, whichever call fails", async () => {
    let call = 0
    for (let fired = 1; fired > 0; ) {
      const { ok, reeve, faults, text } = homeWorld(SOURCES)
      for (const line of ["link -e main /one", "link -d /local /pen", "install /two"]) await ok(line)
      faults.includesSilent = true
      call += SWEEP_STRIDE
      faults.failAt(call)
      await reeve("gc", "-e", "-p")
      fired = faults.fired
      faults.failAt(Infinity)
      await ok("gc -e -p")
      expect([text("/vee/environments/main/share/ink"), text("/local/share/pen")], `call ${call}`).toEqual(["1", "pen"])
    }
    expect(call).toBeGreaterThan(20)
  })

  it("keeps the environments of a home that is reached by another path", async () => {
    const { ok, disk, text } = homeWorld(SOURCES)
    await ok("link -e main /one")
    disk.move("/vee", "/mounted")
    await ok("gc -e -p --home /mounted")
    disk.move("/mounted", "/vee")
    expect(text("/vee/environments/main/share/ink")).toBe("1")
  })

  it.each(["/vee/installs/one", "/vee/environments/.history/main.json"])(
    "and list pass over a closed %s, and keep what it may need",
    async (closed) => {
      const { ok, disk, names } = homeWorld(SOURCES)
      await ok("link -e main /one")
      await ok("install /two")
      disk.faults.set(closed, "EACCES")
      expect((await ok("list")) + (await ok("list -e"))).toContain(`${closed}: permission denied`)
      expect(await ok("gc -e -p")).toContain(`${closed}: permission denied`)
      expect([names("/vee/installs"), names("/vee/builds")]).toEqual([
        ["one", "two"],
        ["one", "two"]
      ])
    }
  )

  it("restores an install that an earlier reeve was killed in replacing", async () => {
    const machine = homeWorld(SOURCES)
    await machine.ok("link -e main /one -V 1")
    machine.disk.move("/vee/installs/one/1", "/vee/installs/one/.1.old")
    machine.disk.put("/vee/installs/one/1/half", "")
    amend(machine, "/vee/installs/one/.1.json", (record) => ({ ...record, state: "replacing" }))
    await machine.ok("gc")
    expect([machine.names("/vee/installs/one/1"), await machine.ok("list")]).toEqual([
      ["share"],
      expect.stringContaining("one 1")
    ])
  })
})

describe("a folder that is filled in place", () => {
  const TOOL = { "/tool/bin/lang": { program: "" }, "/tool/bin/run": { program: "#!/usr/bin/lang\n" } }

  it("keeps a link that its owner repointed and a script that its owner edited", async () => {
    const { ok, disk, text, names } = homeWorld({ ...TOOL, "/mine": "mine" })
    await ok("link -d /local /tool")
    disk.put("/local/bin/lang", { link: "/mine" })
    disk.put("/local/bin/run", "#!/local/bin/lang\nedited")
    await ok("unlink -d /local tool")
    expect([names("/local/bin"), text("/local/bin/lang")]).toEqual([["lang", "run"], "mine"])
  })

  it("is emptied by the record of an earlier reeve", async () => {
    const machine = homeWorld(TOOL)
    await machine.ok("link -d /local /tool")
    amend(machine, "/local/.reeve-environment.json", ({ made: { folders, files }, ...record }) => ({
      ...record,
      made: { folders, files }
    }))
    await machine.ok("unlink -d /local tool")
    expect(machine.names("/local")).toEqual([])
  })
})

it.each([
  ["a reinstall", "link -e main /one -V 1", "link --reinstall -e main /one -V 1", "/vee/environments/main/share/ink"],
  ["taking over a real folder", "init", "link -e real --raw /pen", "/vee/environments/real/share/ink"]
])("%s that is killed at any call loses nothing to gc and a rerun", async (_, first, line, file) => {
  let call = 0
  for (let fired = 1; fired > 0; ) {
    const { ok, reeve, faults, text } = homeWorld({ ...SOURCES, "/vee/environments/real/share/ink": "1" })
    await ok(first)
    call += SWEEP_STRIDE
    faults.failAt(call, true)
    await reeve(...line.split(" "))
    fired = faults.fired
    faults.failAt(Infinity)
    await ok("gc -p")
    if (first !== "init") expect(text(file), `call ${call}`).toBe("1")
    await ok(line)
    expect(text(file), `call ${call}`).toBe("1")
  }
  expect(call).toBeGreaterThan(20)
})

it("a link called src that leads to something else stays", async () => {
  const { ok, disk } = homeWorld({ "/vee/src": { link: "/one" }, ...SOURCES })
  await ok("init")
  expect(disk.node("/vee/src").target).toBe("/one")
})

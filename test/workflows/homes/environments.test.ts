import { describe, expect, it } from "vitest"
import { homeWorld, REPO } from "../../support/home.ts"

const SOURCES = {
  "/one/share/ink": "1",
  "/two/share/ink": "2",
  "/pen/share/pen": "",
  "/pen/vee-manifest.txt": "/nib -V 1",
  "/nib/share/nib": ""
}

describe("an environment", () => {
  it("goes back through its generations, and forward by number", async () => {
    const { ok, refused, text } = homeWorld(SOURCES)
    for (const source of ["/one -V 1", "/two -V 2", "/one -V 1"]) await ok(`link -e main ${source} -n ink`)
    const inkAfter = async (line) => [await ok(line), text("/vee/environments/main/share/ink")]
    expect(await inkAfter("rollback -e main")).toEqual(["main, now at generation 2:\n  changed ink 1 to 2\n", "2"])
    expect((await inkAfter("rollback -e main"))[1]).toBe("1")
    expect(await refused("rollback -e main")).toContain("no earlier generation")
    expect((await inkAfter("rollback -e main --to 2"))[1]).toBe("2")
    expect((await ok("list -e -v")).replace(/[\d-]+ [\d:]{8}/g, "T")).toBe(
      "T main 1\n    1  T  ink 1\n  * 2  T  ink 2\n    3  T  ink 1\n"
    )
  })

  it("loses a package's dependencies with it", async () => {
    const { ok, refused, names } = homeWorld(SOURCES)
    await ok("link -e main /pen /one -n ink")
    expect(await refused("unlink -e main brush")).toContain("main has no brush\nhint: it has: nib, pen, ink")
    await ok("unlink -e main pen")
    expect(names("/vee/environments/main/share")).toEqual(["ink"])
  })

  it("is left alone by --dry-run, and by --strict on a conflict", async () => {
    const { ok, refused, names } = homeWorld(SOURCES)
    expect(await refused("link -e main /one -V 1 /two -V 1 --strict")).toContain("one and two both have share/ink")
    expect(await ok("link --dry-run -e main /one -V 1 /two -V 1")).toContain(
      "folder share\nlink share/ink -> /vee/installs/one/1/share/ink\nconflict share/ink: one over two\n"
    )
    expect(names("/vee/environments")).toEqual([])
  })

  it("that VEE made keeps its files below the new ones, and can be returned to", async () => {
    const { ok, names, text } = homeWorld({
      ...SOURCES,
      "/vee/environments/main/share": { link: "/old" },
      "/old/ink": "old",
      "/old/kept": ""
    })
    await ok("link -e main /two -n ink")
    await ok("gc -p")
    expect([names("/vee/environments/main/share"), text("/vee/environments/main/share/ink")]).toEqual([
      ["ink", "kept"],
      "2"
    ])
    await ok("rollback -e main")
    expect(text("/vee/environments/main/share/ink")).toBe("old")
  })

  it.each([
    ["main/inner", "inside the environment main"],
    ["show", "holds other environments"],
    ["../out", "must be a relative path"]
  ])("cannot be called %s", async (name, problem) => {
    const { ok, refused } = homeWorld(SOURCES)
    for (const each of ["main", "show/a"]) await ok(`link -e ${each} /one`)
    expect(await refused(`link -e ${name} /one`)).toContain(problem)
  })
})

it("a folder outside the home is filled in place, and keeps what its owner put there", async () => {
  const { ok, disk, names, text } = homeWorld({ ...SOURCES, "/local/share/pen": "mine" })
  expect(await ok("link -d /local /one -n ink -V 1 /pen")).toContain("what was in /local and pen both have share/pen")
  await ok("link -e /local /two -n ink -V 2")
  await ok("gc -p")
  expect([text("/local/share/ink"), text("/local/share/pen"), names("/vee/installs/ink")]).toEqual(["2", "mine", ["2"]])
  disk.put("/local/share/nib", "mine too")
  await ok("unlink -d /local pen ink")
  expect(names("/local/share")).toEqual(["nib", "pen"])
})

describe("a repository", () => {
  const studio = async (manifest = "Version: 1.0\n/one -n ink -V 1\n/pen") => {
    const made = homeWorld(SOURCES)
    const release = (text) => made.git.commit(REPO, { "requirements.txt": text }).slice(0, 8)
    const commit = release(manifest)
    await made.ok(`init ${REPO}`)
    await made.ok("upgrade")
    return { ...made, release, commit }
  }

  it("gives a commit an environment that later links to the branch do not change", async () => {
    const { ok, text, commit, disk } = await studio()
    expect(disk.node("/vee/environments/studio/master").target).toBe(`/vee/environments/studio/commits/${commit}`)
    await ok("link /two -n ink -V 2")
    expect(
      ["master", `commits/${commit}`, "versions/1.0"].map((name) => text(`/vee/environments/studio/${name}/share/ink`))
    ).toEqual(["2", "1", "1"])
    expect(await ok("upgrade")).toBe("studio/master:\n  changed ink 2 to 1\n")
  })

  it("upgrades some names in the branch alone, and rolls back to the commit before", async () => {
    const { ok, release, names, text } = await studio()
    release("/two -n ink -V 2\n/absent")
    await ok("upgrade -u ink")
    expect([names("/vee/environments/studio/master/share"), names("/vee/environments/studio/commits").length]).toEqual([
      ["ink", "nib", "pen"],
      1
    ])
    await ok("rollback")
    expect(text("/vee/environments/studio/master/share/ink")).toBe("1")
  })

  it("switches despite failures only when told to", async () => {
    const { refused, release, text } = await studio()
    release("/two -n ink -V 2\n/absent")
    const inkAfter = async (line) => [
      (await refused(line)).includes("absent"),
      text("/vee/environments/studio/master/share/ink")
    ]
    expect([await inkAfter("upgrade -u"), await inkAfter("upgrade -f")]).toEqual([
      [true, "1"],
      [true, "2"]
    ])
  })

  it("with changes is neither updated nor upgraded unasked", async () => {
    const { ok, refused, disk, names, commit } = await studio()
    disk.put("/vee/repos/studio/requirements.txt", "Version: 1.0\n/pen")
    for (const line of ["update", "upgrade"])
      expect(await refused(line)).toContain("studio has changes to requirements.txt")
    await ok("upgrade --dirty")
    expect(["commits", "versions"].map((kind) => names(`/vee/environments/studio/${kind}`))).toEqual([
      [commit, `${commit}-dirty`],
      ["1.0", "1.0-dirty"]
    ])
  })

  it("is collected down to what can still be reached", async () => {
    const { ok, release, names, disk } = await studio()
    const commit = release("Version: 2.0\n/two -n ink -V 2")
    await new Promise((later) => setTimeout(later, 2))
    await ok("upgrade -u")
    await ok("gc -p")
    const before = disk.below("/vee").length
    expect([names("/vee/installs/ink"), await ok("gc -n -e -p --keep-latest 1"), disk.below("/vee").length]).toEqual([
      ["1", "2"],
      expect.stringContaining("would remove /vee/installs/ink/1"),
      before
    ])
    await ok("gc -e -p --keep-latest 1")
    const left = [
      "installs",
      "installs/ink",
      "opt",
      "builds/ink",
      "environments/studio/commits",
      "environments/studio/versions"
    ].map((folder) => names(`/vee/${folder}`))
    expect(left).toEqual([["ink"], ["2"], ["ink"], ["2"], [commit], ["2.0"]])
  })
})

it.each([
  ['{"format": 2}', "a later reeve wrote this"],
  ["{", "this record is damaged"]
])("a record that holds %s stops gc by name", async (content, problem) => {
  const { ok, refused, disk, names } = homeWorld(SOURCES)
  await ok("link -e main /one")
  disk.put("/vee/environments/.history/main.json", content)
  expect([await refused("gc -p"), names("/vee/opt")]).toEqual([
    expect.stringContaining(`main.json: ${problem}`),
    ["one"]
  ])
})

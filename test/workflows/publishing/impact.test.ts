import { describe, expect, it } from "vitest"
import { createReeve } from "../../../src/index.ts"
import { packages, world } from "../../support/world.ts"

const STUDIO = packages({
  "lang-2": "",
  "lang-3": "",
  "lang-3.1": "",
  "old-1": 'requires = ["lang-2"]',
  "new-1": 'requires = ["lang-3"]',
  "any-1": 'requires = ["lang"]',
  "kit-1": 'variants = [["lang-2"], ["lang-3"]]',
  "lost-1": 'requires = ["gone"]'
})

const studio = (files = {}, environment = {}) => {
  const machine = world({ ...STUDIO, ...files }, { environment })
  const report = async (...args) => JSON.parse((await machine.reeve("impact", "--json", ...args)).stdout)
  /** All but those that stay the same. */
  const outcomes = async (...args) =>
    (await report(...args)).environments
      .filter(({ outcome }) => outcome !== "same")
      .map(({ request, file, outcome }) => `${file ?? request.join(" ")} ${outcome}`)
      .join(", ")
  return { ...machine, report, outcomes }
}

const source = (name, version, rest = "") => ({
  "/src/package.py": `name = "${name}"\nversion = "${version}"\n${rest}`
})

describe("a removal", () => {
  it.each([
    ["lang==3", "lost failing"],
    ["lang-3", "any changed, kit changed, lang changed, lost failing, new broken"],
    ["lang<3", "lost failing, old broken"],
    ["lang", "any broken, kit broken, lang broken, lost failing, new broken, old broken"]
  ])("of %s is tried on each family", async (request, expected) => {
    expect(await studio().outcomes("--remove", request)).toBe(expected)
  })

  it.each(["lang-4", "lung", "/site/lang/4", "!lang"])("of %s is an error", async (request) => {
    const { status, stdout, stderr } = await studio().reeve("impact", "--remove", request)
    expect([status, stdout, stderr]).toEqual([1, "", expect.stringContaining(request)])
  })

  it("says why, shows a change of variant, and leaves resolves as they were", async () => {
    const { reeve, resolved } = studio({ "/shows.txt": "new\nkit\nold" })
    const { status, stdout } = await reeve("impact", "--remove", "lang-3", "--requests", "/shows.txt")
    expect(status).toBe(1)
    expect(stdout).toMatch(/broken: new\n[\s\S]*new-1 requires lang-3/)
    expect(stdout).toContain("changed: kit\n  kit-1 [lang-3] -> [lang-2]\n  lang-3.1 -> lang-2\n")
    expect(await resolved("new")).toBe("lang-3.1 new-1")
  })

  it("of one copy uncovers the other", async () => {
    const { outcomes } = studio(packages({ "lang-2": "" }, "/other"), { REZ_PACKAGES_PATH: "/site:/other" })
    expect(await outcomes("--remove", "/site/lang/2")).toBe("lost failing")
    expect(await outcomes("--remove", "lang-2")).toBe("lost failing, old broken")
  })

  it("meets the implicit packages and filters of a launch", async () => {
    const { outcomes } = studio({ "/shows.txt": "any" }, { REZ_IMPLICIT_PACKAGES: "~lang-2" })
    const args = ["--remove", "lang-2", "--requests", "/shows.txt"]
    expect(await outcomes(...args)).toBe("any broken")
    expect(await outcomes(...args, "--no-implicit")).toBe("")
    expect(await outcomes(...args, "--no-implicit", "--exclude", "lang-3")).toBe("any broken")
  })

  it("tells a shared reason once, and is not blamed for what fails already", async () => {
    const { reeve } = studio({ "/shows.txt": "old\nold any\nold new" })
    const { stdout } = await reeve("impact", "--remove", "lang-2", "--requests", "/shows.txt")
    expect(stdout).toContain("broken: old\nbroken: old any\n  old cannot be resolved")
    expect(stdout).toMatch(/failing: old new\n[\s\S]*lang-2 conflicts with lang-3/)
  })

  it("keeps the text for many families short", async () => {
    const users = Array.from({ length: 60 }, (_, i) => [`user${i}-1`, 'requires = ["old"]'])
    const { stdout } = await studio(packages(Object.fromEntries(users))).reeve("impact", "--remove", "lang-2")
    expect(stdout.split("\n").length).toBeLessThan(30)
    expect(stdout).toMatch(/broken: old\n[\s\S]*61 broken/)
  })
})

describe("an addition", () => {
  it("has its wildcards filled in", async () => {
    const { report } = studio({ ...source("old", "2", 'requires = ["lang-*"]'), "/shows.txt": "old" })
    expect((await report("--add", "/src", "--requests", "/shows.txt")).environments[0].changes).toEqual([
      { name: "lang", from: "2", to: "3.1" },
      { name: "old", from: "1", to: "2" }
    ])
  })

  it("may be a package.yaml, or a repository", async () => {
    const { outcomes } = studio({ "/src/package.yaml": "name: gone\n", ...packages({ "gone-1": "" }, "/next") })
    expect(await outcomes("--add", "/src")).toBe("gone mended, lost mended")
    expect(await outcomes("--add", "/next")).toBe("gone mended, lost mended")
  })

  it("stands in for a version that exists, and says so", async () => {
    const { outcomes, report } = studio(source("old", "1", 'requires = ["gone"]'))
    expect(await outcomes("--add", "/src")).toBe("lost failing, old broken")
    expect((await report("--add", "/src")).notes).toEqual([expect.stringContaining("old-1 is in /site already")])
  })

  it("joins its variants to those that are released", async () => {
    const files = { ...source("kit", "1", 'variants = [["old"]]'), "/shows.txt": "kit lang-3" }
    const { outcomes } = studio(files, { REZ_RELEASE_PACKAGES_PATH: "/site" })
    expect(await outcomes("--add", "/src", "--requests", "/shows.txt")).toBe("")
  })

  it.each(["/nowhere", "/notes"])("of %s is an error", async (folder) => {
    const { status, stderr } = await studio({ "/notes/a/b.txt": "" }).reeve("impact", "--add", folder)
    expect([status, stderr]).toEqual([1, expect.stringContaining(folder)])
  })
})

it("breaks a saved context only by taking a package from where it has it", async () => {
  const { reeve, outcomes } = studio({
    ...packages({ "lang-2": "", "rare-1": "" }, "/other"),
    ...source("lang", "2.5"),
    "/shows/torn.rxt": "{"
  })
  await reeve("env", "old", "-o", "/shows/old.rxt")
  await reeve("env", "lang", "rare", "--paths", "/other", "-o", "/shows/other.rxt")
  await reeve("pkg-ignore", "lang-2", "/site")
  expect(await outcomes("--remove", "lang-2", "/shows")).toBe("/shows/old.rxt broken, /shows/torn.rxt failing")
  expect(await outcomes("--remove", "rare", "/shows/other.rxt")).toBe("/shows/other.rxt broken")
  expect(await outcomes("--add", "/src", "/shows")).toBe("/shows/torn.rxt failing")
})

it("does not take a file of requests for a damaged context", async () => {
  const { status, stderr } = await studio({ "/shows.txt": "old" }).reeve("impact", "--remove", "lang-2", "/shows.txt")
  expect([status, stderr]).toEqual([1, expect.stringContaining("--requests")])
})

describe("with solver_extensions", () => {
  const files = {
    ...packages({
      "host-1": 'provides = ["lang-2"]',
      "desk-1": 'requires = ["host", "old"]',
      "keen-1": 'optional_requires = ["extra"]'
    }),
    ...source("extra", "1"),
    "/shows.txt": "desk\nhost old\nkeen\nkeen any"
  }

  it.each([
    ["1", "--remove lang-2", ""],
    ["0", "--remove lang-2", "desk broken, host old broken"],
    ["1", "--remove host", "desk broken, host old broken"],
    ["1", "--add /src", "keen changed, keen any changed"],
    ["0", "--add /src", ""]
  ])("at %s, %s is solved as a launch would be", async (setting, change, expected) => {
    const { outcomes } = studio(files, { REZ_SOLVER_EXTENSIONS: setting })
    expect(await outcomes(...change.split(" "), "--requests", "/shows.txt")).toBe(expected)
  })
})

it("is in the API, where a break is data", async () => {
  const { environments } = await createReeve(studio().layer).impact({ remove: ["lang-2"] })
  expect(environments.filter(({ outcome }) => outcome === "broken")).toMatchObject([{ request: ["old"], file: null }])
})

it.each(["check old", "impact --remove any"])("%s draws no progress when the settings turn it off", async (line) => {
  const drawn = async (environment) =>
    (
      await world(STUDIO, { environment, host: { stderrIsTerminal: () => true } }).reeve(...line.split(" "))
    ).stderr.includes("\x1b[K")
  expect([await drawn({}), await drawn({ REZ_SHOW_PROGRESS: "0" }), await drawn({ REZ_QUIET: "1" })]).toEqual([
    true,
    false,
    false
  ])
})

describe("the guard", () => {
  const guarded = (files = {}, environment = {}) =>
    studio(
      { "/shows.txt": "old\nlost\n", "/attic/.keep": "", ...files },
      { REZ_RELEASE_GUARD_REQUESTS: "/shows.txt", ...environment }
    )
  const BREAKING = [
    "rm -p lang-2 /site",
    "rm -f lang --force-family /site",
    "pkg-ignore lang-2 /site",
    "mv lang-2 /site -d /attic"
  ]

  it.each(BREAKING)("refuses %s, unless it is overridden", async (line) => {
    const { reeve, resolved } = guarded()
    const { status, stderr } = await reeve(...line.split(" "))
    expect([status, stderr]).toEqual([1, expect.stringMatching(/broken: old[\s\S]*lang-2[\s\S]*--no-guard/)])
    expect(await resolved("old")).toBe("lang-2 old-1")
    expect((await reeve(...line.split(" "), "--no-guard")).status).toBe(0)
    expect(await resolved("old")).toContain("cannot be resolved")
  })

  it("warns of a file with no requests, as impact does", async () => {
    const { reeve } = guarded({ "/shows.txt": "# None yet.\n" })
    expect((await reeve("impact", "--remove", "lang-2", "--requests", "/shows.txt")).stderr).toBe(
      "warning: /shows.txt has no requests, so it checks nothing\n"
    )
    expect(await reeve("pkg-ignore", "lang-2", "/site")).toMatchObject({
      status: 0,
      stderr: "warning: /shows.txt has no requests, so it guards nothing\n"
    })
  })

  it.each(BREAKING)("allows %s when another repository has a copy", async (line) => {
    const { reeve } = guarded(packages({ "lang-2": "" }, "/other"), { REZ_PACKAGES_PATH: "/site:/other" })
    expect((await reeve(...line.split(" "))).status).toBe(0)
  })

  it.each(BREAKING)("refuses %s although the local repository has a copy", async (line) => {
    const environment = { REZ_PACKAGES_PATH: "/mine:/site", REZ_LOCAL_PACKAGES_PATH: "/mine" }
    const { reeve } = guarded(packages({ "lang-2": "" }, "/mine"), environment)
    expect((await reeve(...line.split(" "))).stderr).toContain("broken: old")
  })

  it("writes nothing when it refuses, and nor does a preview, where a resolve fills the cache", async () => {
    const { reeve, disk } = guarded(source("lang", "2.5"))
    await reeve("config", "implicit_packages")
    const everything = () =>
      ["/site", "/src", "/attic", "/home"].flatMap((top) => disk.below(top).map(([name]) => name))
    const before = everything()
    expect((await reeve("impact", "--add", "/src", "--remove", "lang-3")).stdout).toContain("broken: new")
    for (const line of BREAKING) expect((await reeve(...line.split(" "))).stderr).toContain("broken: old")
    expect(everything()).toEqual(before)
    await reeve("resolve", "old")
    expect(everything()).not.toEqual(before)
  })

  it("guards a site that has only the local repository", async () => {
    const { reeve } = guarded({}, { REZ_LOCAL_PACKAGES_PATH: "/site" })
    expect((await reeve("rm", "-p", "lang-2", "/site", "--dry-run")).stderr).toContain("broken: old")
  })

  it("allows a move within the search path, and warns of what fails already", async () => {
    const { reeve } = guarded({}, { REZ_PACKAGES_PATH: "/site:/attic" })
    const { status, stderr } = await reeve("mv", "lang-2", "/site", "-d", "/attic")
    expect([status, stderr]).toEqual([0, expect.stringContaining("not guarded (line 2)")])
  })

  it("refuses to show or to move in a package that makes a cycle, and lets a hidden one be removed", async () => {
    const cyclic = { "lang-2.5": 'requires = ["old"]' }
    const { reeve } = guarded({ ...packages(cyclic), "/site/lang/.ignore2.5": "", ...packages(cyclic, "/attic") })
    expect((await reeve("pkg-ignore", "-u", "lang-2.5", "/site")).stderr).toContain("cycle")
    expect((await reeve("rm", "-i", "0")).stdout).toBe("removed /site/lang/2.5\n")
    expect((await reeve("mv", "lang-2.5", "/attic", "-d", "/site")).stderr).toContain("cycle")
  })

  it.each([
    ["/none.txt", "/none.txt: no such file"],
    ["/bad.txt", "/bad.txt, line 2"]
  ])("refuses any change when its file is %s", async (file, message) => {
    const { reeve, resolved } = guarded({ "/bad.txt": "old\na,b" }, { REZ_RELEASE_GUARD_REQUESTS: file })
    expect((await reeve("rm", "-p", "any-1", "/site")).stderr).toMatch(new RegExp(`${message}[^]*--no-guard`))
    expect(await resolved("any")).toContain("any-1")
  })
})

import { describe, expect, it } from "vitest"
import { archiveOf } from "../../../src/layers/memory/Archive.ts"
import { homeWorld } from "../../support/home.ts"

const INK = "https://code.example/ink.git"

describe("an install is reused", () => {
  it("until an unpinned folder changes, and the earlier one stays for its environment", async () => {
    const { ok, disk, text } = homeWorld({ "/src/ink/share/a": "one" })
    await ok("link -e old /src/ink")
    disk.put("/src/ink/share/a", "one")
    expect(await ok("link -e old /src/ink")).toBe("old is up to date\n")
    disk.put("/src/ink/share/a", "two")
    await ok("link -e new /src/ink")
    expect(["environments/old", "environments/new", "opt/ink"].map((prefix) => text(`/vee/${prefix}/share/a`))).toEqual(
      ["one", "two", "two"]
    )
  })

  it("for a commit without contacting the remote, and for a branch only while it has not changed", async () => {
    const { ok, git, text } = homeWorld()
    const pin = git.commit(INK, { "share/a": "one" }).slice(0, 8)
    for (const flags of ["", " -V master"]) await ok(`install git+${INK}${flags}`)
    git.commit(INK, { "share/a": "two" })
    expect(await ok(`install git+https://token@code.example/ink -V ${pin}`)).toBe("")
    await ok(`install git+${INK} -V master`)
    expect([text(`/vee/installs/ink/${pin}/share/a`), text("/vee/opt/ink/share/a")]).toEqual(["one", "two"])
  })

  it("only for the same inputs, and another build gets a suffix", async () => {
    const { ok, names, text } = homeWorld({
      "/a/share/a": "a",
      "/b/share/a": "b",
      "/vee/installs/ink/2/share/a": "by VEE"
    })
    for (const source of ["/a -V 1", "/b -V 1", "/a -V 1 --etag x", "/a -V 1 -e A=1", "/a -V 1", "/a -V 2"])
      await ok(`install ${source} -n ink`)
    expect(names("/vee/installs/ink").map((name) => name.replace(/-[\da-f]{8}$/, "-hash"))).toEqual([
      "1",
      "1-hash",
      "1-hash",
      "1-hash",
      "2",
      "2-hash"
    ])
    expect([text("/vee/installs/ink/1/share/a"), text("/vee/installs/ink/2/share/a")]).toEqual(["a", "by VEE"])
  })

  it("until what its $(prefix) stands for is another install", async () => {
    const { ok, disk } = homeWorld({
      "/ink/share/a": "1",
      "/pen/share/b": "",
      "/list.txt": "INK=$(prefix ink)\n/pen -V 1\nINK=none\n/ink"
    })
    await ok("install /list.txt")
    expect(await ok("install /list.txt")).toBe("")
    disk.put("/ink/share/a", "2")
    expect(await ok("install /list.txt")).toMatch(/^installing ink .*\ninstalling pen 1/)
  })
})

describe("a download", () => {
  const URL = "https://files.example/ink.tgz"
  const GOOD = archiveOf({ "ink-1/share/a": "a" })

  it("is tried again after a passing fault, and not after a lasting one", async () => {
    const answers = [503, GOOD]
    const { ok, refused, requested, text } = homeWorld({}, { pages: { [URL]: () => answers.shift() } })
    await ok(`install ${URL}`)
    expect(await refused("install https://files.example/gone.tgz")).toContain("answered 404")
    expect([requested.length, text("/vee/opt/ink/share/a")]).toEqual([3, "a"])
  })

  it.each([
    ["<html>Sign in</html>", ""],
    [GOOD, ` --checksum md5:${"0".repeat(32)}`]
  ])("that is no use is not kept", async (page, flags) => {
    const { refused, disk } = homeWorld({}, { pages: { [URL]: page } })
    expect(await refused(`install ${URL}${flags}`)).toContain(URL)
    expect(disk.below("/vee", [".fetched"]).filter(([, node]) => node.kind === "file")).toEqual([])
  })
})

describe("dependencies", () => {
  it("come first, are sought beside their dependant, and may go round in a circle", async () => {
    const { ok } = homeWorld({
      "/src/pen/vee-manifest.txt": "../ink -n ink -V 2",
      "/src/ink/vee-requirements.txt": "/src/pen -r 1",
      "/src/pen/bin/a": "",
      "/src/ink/bin/b": ""
    })
    expect((await ok("link -e main /src/pen -V 1")).split("\n")).toEqual([
      "warning: dependencies go round in a circle: pen, ink, pen",
      "installing ink 2 from /src/ink",
      "installing pen 1 from /src/pen",
      "main:",
      "  added ink 2",
      "  added pen 1",
      ""
    ])
    expect(await ok("list")).toContain(
      "pen 1  /src/pen  /vee/installs/pen/1\n    ink 2  /src/ink  /vee/installs/ink/2\n"
    )
  })

  it("that fail stop their dependants and the link, but not the other installs", async () => {
    const { refused, names } = homeWorld({
      "/pen/vee-manifest.txt": "/gone",
      "/ink/bin/a": "",
      "/list.txt": "/pen\n/ink"
    })
    const message = await refused("link -e main /list.txt")
    expect(message).toContain(
      "error: gone (/list.txt, line 1): there is no file or folder /gone\nerror: pen (/list.txt, line 1): it needs gone"
    )
    expect([names("/vee/opt"), names("/vee/environments")]).toEqual([["ink"], []])
  })
})

describe("a manifest", () => {
  const install = (files) => homeWorld({ "/a/ink/bin/a": "", "/b/ink/bin/a": "", ...files })

  it("may not give two sources one guessed name", async () => {
    expect(
      await install({ "/top.txt": "/a/ink\n% include more.txt", "/more.txt": "\n/b/ink" }).refused("install /top.txt")
    ).toBe(
      "error: /more.txt, line 2: two sources have the name ink:\n  /a/ink (/top.txt, line 1)\n  /b/ink (/more.txt, line 2)\nhint: remove one, or give it another with --name\n"
    )
  })

  it("may use a name in two branches, and override an include", async () => {
    const top =
      "% if OSX\n% include absent.txt\n% if nonsense(\n% endif\n/b/ink\n% elif LINUX\n/a/ink -n ink\n% else\n/b/ink\n% endif\n% include more.txt"
    expect(await install({ "/top.txt": top, "/more.txt": "/b/ink -n ink" }).ok("install /top.txt")).toMatch(
      /ink is taken from \/top.txt, line 7\ninstalling ink \w+ from \/a\/ink\n$/
    )
  })

  it.each([
    ["% include top.txt", "/top.txt, line 1: /top.txt includes itself"],
    ["\n% include no.txt", "/top.txt, line 2: cannot read /no.txt"],
    ["% if os.path.exists('/a')\n% endif", "/top.txt, line 1: this needs Python"],
    ["/a/ink -e 'A=$(prefix pen)'", "pen is not installed before it"]
  ])("is refused for %j", async (text, message) =>
    expect(await install({ "/top.txt": text }).refused("install /top.txt")).toContain(message)
  )
})

it("says when a flag has no effect, and leaves a virtual package unlinked", async () => {
  const { ok, names } = homeWorld({ "/ink/bin/a": "" })
  expect(await ok("link -e main /ink --virtual --make-install")).toContain("no use for --make-install")
  expect(names("/vee/environments/main")).toEqual([])
})

it("installs nothing inside another install", async () => {
  const { ok, refused } = homeWorld({ "/ink/bin/a": "" })
  await ok("install /ink --install-name ink")
  expect(await refused("install /ink -V 1")).toContain("ink/1 would lie inside the install ink")
})

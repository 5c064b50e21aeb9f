import { describe, expect, it } from "vitest"
import { homeWorld } from "../../support/home.ts"
import { SWEEP_STRIDE } from "../../support/quick.ts"
import { packages } from "../../support/world.ts"

const URL = "https://packages.example/studio"
const TOP = "/home/artist/.cache/reeve/payloads-v1"
const FILLING = "x".repeat(100_000)

const KILN = {
  ...packages({
    "lang-2": "",
    "lang-3": "",
    "lang-4": "",
    "kiln-1": 'variants = [["lang-2"], ["lang-3"], ["lang-4"]]'
  }),
  "/site/kiln/1/README": "shared",
  "/site/kiln/1/.rez/include/heat.py": "DEGREES = 900",
  "/site/kiln/1/lang-2/bin/fire": { program: "two" },
  "/site/kiln/1/lang-3/bin/fire": { program: "three" },
  "/site/kiln/1/lang-4/bin/fire": { link: "../../lang-3/bin/fire" }
}

const TREES = Object.assign(
  packages({ "ash-1": "", "elm-1": "", "oak-1": "" }),
  ...["ash", "elm", "oak"].map((name) => ({ [`/site/${name}/1/data`]: name + FILLING }))
)

/** A machine that reads `/site` only through its published copy. */
const reader = async (files, environment = {}) => {
  const machine = homeWorld(files, { environment: { REZ_PACKAGES_PATH: URL, ...environment } })
  const { disk, remotes, ok } = machine
  const key = (await machine.reeve("remote", "keygen", "/key")).stdout.trim()
  disk.put("/home/artist/.rezconfig.py", `remote_trusted_keys = ["${key}"]`)
  const publish = () => ok("remote publish --paths /site --key /key /www")
  await publish()
  remotes.serve(URL, "/www")
  const downloads = () => remotes.requests.splice(0).filter((request) => request.includes("/payloads/")).length
  const baseOf = (name) => `${TOP}/${name}/${machine.names(`${TOP}/${name}`)[0]}/1`
  const filesOf = (base) =>
    disk
      .below(base)
      .flatMap(([path, { kind }]) => (kind === "folder" ? [] : path))
      .sort()
  const leases = () => machine.names(`${TOP}/.leases`).map((name) => `${TOP}/.leases/${name}`)
  /** Makes the leases so far those of another process, from `age` milliseconds ago. */
  const handLeasesTo = (changes, age) => {
    for (const path of leases().filter((each) => !each.endsWith("-given.json"))) {
      const lease = JSON.parse(disk.text(path))
      if (lease.holder.record) continue
      disk.delete(path)
      const given = { ...lease, ...changes, holder: { ...lease.holder, pid: 5, ...changes.holder } }
      disk.put(`${path}-given.json`, JSON.stringify(given), Date.now() - age)
    }
  }
  return { ...machine, publish, downloads, baseOf, filesOf, handLeasesTo }
}

describe("fetching", () => {
  it("takes only the chosen variant and the shared files, and nothing the second time", async () => {
    const { ok, downloads, baseOf, filesOf, remotes, disk } = await reader(KILN)
    await ok("resolve kiln lang-2")
    await ok("env kiln lang-2 -o shot.rxt")
    await ok("link -e show --dry-run rez:kiln")
    await ok("cp kiln --dest-path /mine --allow-empty --dry-run")
    expect([downloads(), disk.node(TOP)]).toEqual([0, undefined])
    await ok("env kiln lang-2 -- fire")
    expect(downloads()).toBe(2)
    expect(filesOf(baseOf("kiln"))).toEqual([".rez/include/heat.py", "README", "lang-2/bin/fire", "package.py"])
    await ok("env -i shot.rxt -- fire")
    expect(remotes.requests).toEqual([`read ${URL}/root.json`])
  })

  it("takes the variant that another's links lead into", async () => {
    const { ok, text, baseOf, disk } = await reader(KILN)
    expect(await ok("remote fetch kiln lang-4")).toMatch(/^fetched lang-4\nfetched kiln-1\nFetched 2 packages of/)
    expect(text(disk.real(`${baseOf("kiln")}/lang-4/bin/fire`))).toBe("three")
    expect(await ok("remote fetch kiln lang-4")).toBe("Fetched nothing, and had 2 packages already.\n")
  })

  it.each([
    ["lang", "lang oak"],
    ["lang oak", "lang"]
  ])("joins variants that lie in each other, with %s first", async (...keys) => {
    const { ok, baseOf, filesOf } = await reader({
      ...packages({ "lang-1": "", "oak-1": "", "nest-1": 'variants = [["lang"], ["lang", "oak"]]' }),
      "/site/nest/1/lang/outer": "",
      "/site/nest/1/lang/oak/inner": ""
    })
    for (const key of keys) await ok(`remote fetch nest lang ${key === "lang" ? "!oak" : "oak"}`)
    expect(filesOf(baseOf("nest"))).toEqual(["lang/oak/inner", "lang/outer", "package.py"])
  })

  it("fetches again what someone has removed", async () => {
    const { ok, baseOf, filesOf, disk } = await reader(KILN)
    await ok("remote fetch kiln lang-2")
    await ok("remote fetch kiln lang-3")
    disk.delete(baseOf("kiln"))
    await ok("remote fetch kiln lang-2")
    await ok("remote fetch kiln lang-3")
    expect(filesOf(baseOf("kiln"))).toHaveLength(5)
  })

  it("copies the files of a package that was published again, unless they have been changed", async () => {
    const { ok, disk, publish, downloads, names, text } = await reader(TREES)
    const again = async (description) => {
      disk.put("/site/oak/1/package.py", `description = "${description}"`)
      await publish()
      downloads()
      const root = (await ok("resolve oak")).trim().split(/ +/)[1]
      await ok("remote fetch oak")
      return [downloads(), text(`${root}/data`) === `oak${FILLING}`]
    }
    await ok("remote fetch oak")
    expect(await again("tall")).toEqual([0, true])
    for (const id of names(`${TOP}/oak`)) disk.put(`${TOP}/oak/${id}/1/data`, `ash${FILLING}`)
    expect(await again("old")).toEqual([1, true])
  })

  it("names the package and the address, and keeps what was fetched usable", async () => {
    const { ok, refused, remotes, disk, names } = await reader(TREES, { REZ_REMOTE_TIMEOUT_SECONDS: "0" })
    await ok("resolve ash elm oak")
    await ok("remote fetch oak")
    const [first, ...others] = names("/www/payloads")
    for (const name of others) disk.put(`/www/payloads/${name}`, "damaged")
    disk.put(`/www/payloads/${first}`, "damaged")
    expect(await refused("env ash -- true")).toContain(`cannot fetch ash-1 from ${URL}: cannot unpack payloads/`)
    disk.delete("/www/payloads")
    expect(await refused("env ash -- true")).toMatch(/cannot fetch ash-1 from .*is not on the server/)
    remotes.setOffline(URL)
    expect(await refused("env elm -- true")).toContain(`cannot fetch elm-1 from ${URL}: the connection was refused`)
    expect(await ok("env oak -- true")).toContain("out of reach")
  })

  it.each([false, true])("leaves all or nothing whichever file call fails (for good: %s)", async (forGood) => {
    const { ok, reeve, faults, disk, baseOf, filesOf, text } = await reader(KILN)
    await ok("resolve kiln lang-2")
    const whole = [".rez/include/heat.py", "README", "lang-2/bin/fire", "package.py"]
    const look = () => [
      filesOf(baseOf("kiln")),
      text(`${baseOf("kiln")}/lang-2/bin/fire`),
      text(`${baseOf("kiln")}/README`)
    ]
    for (let call = 1, fired = 1; fired > 0; call += SWEEP_STRIDE) {
      disk.delete(TOP)
      faults.failAt(call, forGood)
      const { status, stderr } = await reeve("remote", "fetch", "kiln", "lang-2")
      fired = faults.fired
      faults.failAt(Infinity)
      if (status === 0) expect(look(), `call ${call}`).toEqual([whole, "two", "shared"])
      else expect(stderr, `call ${call}`).toMatch(/^error: .*\nhint: /m)
      await ok("remote fetch kiln lang-2")
      expect(look(), `after call ${call}`).toEqual([whole, "two", "shared"])
      expect(disk.below(TOP).filter(([path]) => path.includes(".stage"))).toEqual([])
    }
  })

  it("gets over the failure of any one request", async () => {
    const { ok, remotes, disk, baseOf, filesOf } = await reader(KILN)
    await ok("resolve kiln lang-2")
    for (let call = 1, fired = 1; fired > 0; call++) {
      disk.delete(TOP)
      remotes.failAt(call)
      await ok("remote fetch kiln lang-2")
      fired = remotes.fired
      expect(filesOf(baseOf("kiln"))).toHaveLength(4)
    }
  })
})

describe("eviction", () => {
  const ROOM_FOR_TWO = { REZ_REMOTE_PAYLOADS_MAX_BYTES: "250000" }
  const HOUR = 3_600_000

  /** Has fetched ash and then elm for processes that have ended. */
  const withTwo = async () => {
    const machine = await reader(TREES, ROOM_FOR_TWO)
    for (const [name, hours] of [
      ["ash", 3],
      ["elm", 2]
    ]) {
      await machine.ok(`remote fetch ${name}`)
      machine.handLeasesTo({}, hours * HOUR)
      machine.disk.put(`${machine.baseOf(name).slice(0, -2)}/.ready`, "", Date.now() - hours * HOUR)
    }
    return machine
  }

  it("removes the package that was launched longest ago", async () => {
    const { ok, names, handLeasesTo } = await withTwo()
    await ok("env ash -- true")
    handLeasesTo({}, HOUR)
    await ok("env oak -- true")
    expect(names(TOP)).toEqual(["ash", "oak"])
  })

  it("goes over the bound with a warning, rather than remove what is in use", async () => {
    const { ok, names } = await withTwo()
    expect(await ok("env ash elm oak -- true")).toContain("although remote_payloads_max_bytes allows")
    expect(names(TOP)).toEqual(["ash", "elm", "oak"])
  })

  it.each([
    ["a running process", { holder: { pid: 1000, started: "77" } }, 9 * HOUR, "ash"],
    ["an earlier process with the pid of a running one", { holder: { pid: 1000, started: "76" } }, 9 * HOUR, "elm"],
    ["another machine", { host: "farm7" }, 9 * HOUR, "ash"],
    ["another machine, long ago", { host: "farm7" }, 200 * HOUR, "elm"]
  ])("judges the lease of %s", async (_, changes, age, kept) => {
    const { ok, names, handLeasesTo, disk } = await withTwo()
    disk.put("/proc/1000/stat", `1000 (a) b) S ${"0 ".repeat(18)}77 0`)
    await ok("env ash -- true")
    handLeasesTo(changes, age)
    await ok("env oak -- true")
    expect(names(TOP)).toEqual([kept, "oak"])
  })

  it("keeps what a program has in its variables", async () => {
    const { ok, names, disk, baseOf } = await withTwo()
    disk.put("/proc/42/environ", `HOME=/\0REZ_ASH_ROOT=${baseOf("ash")}\0`)
    await ok("env oak -- true")
    expect(names(TOP)).toEqual(["ash", "oak"])
  })

  it.each(["-e show", "-d /shot/tools"])("keeps the packages of link %s while its record lasts", async (target) => {
    const { ok, names, disk, handLeasesTo } = await withTwo()
    await ok(`link ${target} rez:ash`)
    handLeasesTo({}, 9 * HOUR)
    await ok("env oak -- true")
    expect(names(TOP)).toEqual(["ash", "oak"])
    for (const path of ["/vee/environments", "/shot/tools"]) disk.delete(path)
    await ok("env elm -- true")
    expect(names(TOP)).toEqual(["elm", "oak"])
  })

  it.each([false, true])("harms nothing whichever file call fails (for good: %s)", async (forGood) => {
    const { ok, reeve, faults, text, baseOf, handLeasesTo, disk } = await withTwo()
    await ok("env elm -- true")
    handLeasesTo({ holder: { pid: 1000 } }, 9 * HOUR)
    const before = disk.below(TOP)
    for (let call = 1, fired = 1; fired > 0; call += SWEEP_STRIDE) {
      disk.delete(TOP)
      disk.putAll(TOP, before)
      faults.failAt(call, forGood)
      await reeve("remote", "fetch", "oak")
      fired = faults.fired
      faults.failAt(Infinity)
      expect(text(`${baseOf("elm")}/data`)?.length, `call ${call}`).toBe(100_003)
      await ok("remote fetch ash")
      expect(text(`${baseOf("ash")}/data`)?.length, `call ${call}`).toBe(100_003)
    }
  })
})

describe("commands with a remote repository", () => {
  it("copy and bundle its packages whole", async () => {
    const { ok, filesOf, refused } = await reader(KILN)
    await ok("cp kiln --variants 0 --dest-path /mine --allow-empty")
    expect(filesOf("/mine/kiln/1")).toEqual([".rez/include/heat.py", "lang-2/bin/fire", "package.py"])
    await ok("env kiln lang-3 -o shot.rxt")
    await ok("bundle shot.rxt /bundle")
    expect(filesOf("/bundle/packages/kiln/1")).toContain("lang-3/bin/fire")
    expect(await refused("cp kiln --shallow --dest-path /mine")).toContain("may be evicted")
    expect(await refused(`bundle shot.rxt ${URL}`)).toContain("a bundle is a folder")
  })

  it.each([
    `cp oak --paths /site --dest-path ${URL}`,
    "cp oak --reversion 2",
    `mv oak-1 /site --dest-path ${URL}`,
    `mv oak-1 ${URL} --dest-path /mine`,
    `rm --package oak-1 ${URL}`,
    `rm --family oak ${URL}`,
    `rm --ignored-since 1 ${URL}`,
    `pkg-ignore oak-1 ${URL}`,
    `bind os --install-path ${URL}`
  ])("refuse %s", async (line) => {
    const { refused, names } = await reader(TREES)
    expect(await refused(line)).toContain(`${URL}: a remote repository cannot be changed in place`)
    expect(names("/shot")).toEqual([])
  })

  it("leave its packages out of the package cache, unless they are forced in", async () => {
    const { ok, names } = await reader({ ...TREES, "/pc": { folder: true } }, { REZ_CACHE_PACKAGES_PATH: "/pc" })
    await ok("env oak --pkg-cache-mode sync -- true")
    await ok(`pkg-cache --pkg-cache-mode sync --force -a ${URL}/elm/1/package.py[]`)
    expect(names("/pc")).toEqual(["elm"])
  })

  it("pass over it where they change the folders of the search path", async () => {
    const { ok, refused } = await reader(TREES, { REZ_PACKAGES_PATH: `${URL}:/site` })
    await ok("rm --ignored-since 1")
    expect(await refused("pkg-ignore oak-1")).toContain("it is in /site")
  })
})

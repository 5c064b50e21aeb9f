// Fails the first, second, third... file system call of each command that writes.
import { Effect } from "effect"
import { describe, expect, it } from "vitest"
import { archiveOf } from "../../src/layers/memory/Archive.ts"
import { Git } from "../../src/services/Git.ts"
import { homeWorld, REPO } from "../support/home.ts"
import { SWEEP_STRIDE } from "../support/quick.ts"
import { packages } from "../support/world.ts"

const PEN = "https://code.example/pen.git"
const INK = "https://files.example/ink.tgz"
const textsIn = (machine, prefix) =>
  ["share/pen", "share/ink", "share/more"].map((path) => machine.text(`${prefix}/${path}`) ?? "-").join(" ")
const withSources = (files = {}) => {
  const machine = homeWorld(
    { ...packages({ "lang-1": "" }), ...files },
    { pages: { [INK]: archiveOf({ "share/ink": "ink" }) } }
  )
  machine.git.commit(PEN, { "share/pen": "old" })
  return machine
}
const newPen = (machine) => machine.git.commit(PEN, { "share/pen": "new", "share/more": "more" })

/** Each gives a machine, a command line, and how to see its state, which must be `before` or `after`. */
const SCENES = {
  install: async () => {
    const machine = withSources()
    const look = async () => {
      const { status, stdout } = await machine.reeve("exec", "-R", `git+${PEN}`, "--prefix")
      return status === 0 ? textsIn(machine, stdout.trim()) : "none"
    }
    newPen(machine)
    return { machine, line: `install git+${PEN}`, look, before: "none", after: "new - more" }
  },
  link: async () => {
    const machine = withSources()
    await machine.ok(`link -e show git+${PEN}`)
    newPen(machine)
    return {
      machine,
      line: `link -e show git+${PEN} ${INK}`,
      look: () => textsIn(machine, "/vee/environments/show"),
      before: "old - -",
      after: "new ink more"
    }
  },
  upgrade: async () => {
    const machine = withSources()
    machine.git.commit(REPO, { "manifest.txt": `git+${PEN}` })
    await machine.ok(`repo clone ${REPO} studio`)
    await machine.ok("upgrade")
    newPen(machine)
    machine.git.commit(REPO, { "manifest.txt": `Version: 2\ngit+${PEN}\n${INK}` })
    await machine.ok("update")
    return {
      machine,
      line: "upgrade",
      look: () => textsIn(machine, "/vee/environments/studio/master"),
      before: "old - -",
      after: "new ink more"
    }
  },
  lock: async () => {
    const machine = withSources({ "/shot/manifest.txt": `git+${PEN}\nrez:lang` })
    await machine.ok("lock")
    const commit = newPen(machine)
    machine.disk.put("/site/lang/2/package.py", "")
    const look = () => {
      const [{ sources, packages: locked }] = JSON.parse(machine.text("/shot/reeve.lock")).locks
      return `${sources[0].commit === commit} ${locked[0].version}`
    }
    return { machine, line: "lock --update-all", look, before: "false 1", after: "true 2" }
  },
  release: async () => {
    const build = (_, __, ___, folder) =>
      folder ? (machine.disk.put("/site/loom/1/made", "made") ?? {}) : { stdout: "/bin\n" }
    const machine = homeWorld(
      { "/site": { folder: true } },
      { environment: { REZ_RELEASE_PACKAGES_PATH: "/site" }, programs: { "/bin/bash": build } }
    )
    machine.git.commit(REPO, { "package.py": 'name = "loom"\nversion = "1"\nbuild_command = "build"' })
    await machine.provide(Effect.flatMap(Git, (git) => git.clone(REPO, "/shot")))
    const look = async () =>
      (await machine.reeve("resolve", "--no-local", "--paths", "/site", "loom")).status === 0
        ? machine.text("/site/loom/1/made")
        : "none"
    const finished = () => expect(machine.git.resolve(machine.git.open(REPO), "loom-1")).toBeDefined()
    return { machine, line: "release", look, before: "none", after: "made", finished }
  },
  "a copy into the package cache": async () => {
    const environment = { REZ_CACHE_PACKAGES_PATH: "/cache", REZ_DEFAULT_CACHABLE: "1" }
    const machine = homeWorld(
      { ...packages({ "ink-1": "" }), "/site/ink/1/data": "data", "/cache": { folder: true } },
      { environment }
    )
    const look = async () => {
      const root = /\/cache\/\S+/.exec(
        (await machine.reeve("pkg-cache", "-c", "status", "cache_path")).stdout.replace(/^(?!cached).*$/gm, "")
      )?.[0]
      return root ? machine.text(`${root}/data`) : "none"
    }
    // A copy is waited for until it has shown no sign of life for some seconds.
    const abandon = () => {
      for (const [path] of machine.disk.below("/cache").filter(([each]) => each.includes(".copying-")))
        machine.disk.put(`/cache/${path}`, "", 0)
    }
    return { machine, line: "pkg-cache -a /site/ink/1/package.py[]", look, before: "none", after: "data", abandon }
  },
  "a copy of a package": async () => {
    const machine = homeWorld({ ...packages({ "ink-1": "" }), "/site/ink/1/data": "new" })
    const look = async () =>
      (await machine.reeve("resolve", "--paths", "/far", "ink")).status === 0 ? machine.text("/far/ink/1/data") : "none"
    return { machine, line: "cp ink-1 --dest-path /far --allow-empty", look, before: "none", after: "new" }
  }
}

describe.each(Object.keys(SCENES))("%s", (name) =>
  it.each([
    ["once", false],
    ["for good", true]
  ])("leaves the old state or the new when a call fails %s, and a rerun finishes", async (_, forGood) => {
    let call = 0
    for (let fired = 1; fired > 0; ) {
      // Nothing in memory waits, and the runner must be heard from.
      await new Promise(setImmediate)
      const { machine, line, look, before, after, finished, abandon } = await SCENES[name]()
      call += SWEEP_STRIDE
      machine.faults.failAt(call, forGood)
      const { status, stderr } = await machine.reeve(...line.split(" "))
      fired = machine.faults.fired
      machine.faults.failAt(Infinity)
      abandon?.()
      const said = `call ${call}: ${stderr}`
      expect(stderr, said).not.toContain("a fault in reeve")
      expect(status === 0 ? [after] : [before, after], said).toContain(await look())
      await machine.ok(line)
      expect(await look(), said).toBe(after)
      finished?.()
    }
    expect(call).toBeGreaterThan(8)
  })
)

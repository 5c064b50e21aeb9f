// The live Lock on the storage that studios have, and beside other users.
import { spawnSync } from "node:child_process"
import * as fs from "node:fs"
import { syncBuiltinESMExports } from "node:module"
import { hostname } from "node:os"
import { Effect, Exit } from "effect"
import { afterEach, describe, expect, it } from "vitest"
import { liveLock } from "../../src/layers/live/Lock.ts"
import { sandbox } from "../support/sandbox.ts"

const nodeFs = process.getBuiltinModule("node:fs")
const real = { ...nodeFs }
const replaceCalls = (calls) => {
  Object.assign(nodeFs, calls)
  syncBuiltinESMExports()
}
const replaced = new Set()
/** `set` names a call, and what runs in its place, which is given the real one. */
const faults = {
  set: (name, instead) => {
    replaced.add(name)
    replaceCalls({ [name]: (...args) => instead(real[name], ...args) })
    return faults
  },
  clear: () => replaceCalls(Object.fromEntries([...replaced].map((name) => [name, real[name]])))
}
afterEach(() => faults.clear())

const failing = (code) => () => {
  throw Object.assign(new Error(code), { code })
}
const holding = (path, type, work, onWait = Effect.die) =>
  Effect.scoped(Effect.andThen(liveLock.acquire(path, "first", onWait, { type }), work))
/** Gives the holder that is in the way, or "free". */
const tryToTake = (path, type) => {
  let holder = "free"
  const giveUp = (other) => {
    holder = other
    return Effect.interrupt
  }
  return Effect.runPromiseExit(holding(path, type, Effect.void, giveUp)).then((exit) =>
    Exit.isSuccess(exit) || Exit.isInterrupted(exit) ? holder : `${exit.cause}`
  )
}
const whileHeld = (path, type, work) =>
  Effect.runPromise(
    holding(
      path,
      type,
      Effect.promise(async () => work())
    )
  )

const TYPES = [
  ["symlink", "isSymbolicLink", "symlinkSync"],
  ["link", "isFile", "linkSync"],
  ["mkdir", "isDirectory", "mkdirSync"]
]

describe.each(TYPES)("a lock of the type %s", (type, isKind, call) => {
  it("has its form, keeps every type out, and leaves nothing", async () => {
    const folder = `${sandbox().home}/tmp`
    faults.set("rmSync", (real, path, options) => path.startsWith(folder) || real(path, options))
    await whileHeld(`${folder}/a`, type, async () => {
      expect(fs.lstatSync(`${folder}/a`)[isKind]()).toBe(true)
      for (const [other] of TYPES) expect(await tryToTake(`${folder}/a`, other)).toBe("first")
    })
    expect(fs.readdirSync(folder)).toEqual([])
  })

  it("is taken when a repeated request is told that it exists", async () => {
    const path = `${sandbox().home}/a`
    faults.set(call, (real, ...args) => [real(...args), real(...args)][0])
    expect(await tryToTake(path, type)).toBe("free")
  })

  it("is taken and broken on a share that has no links", async () => {
    const folder = `${sandbox().home}/tmp`
    faults.set("symlinkSync", failing("ENOTSUP")).set("linkSync", failing("EPERM"))
    const file = `${folder}/a/reeve-claim.json`
    const claim = JSON.parse(await whileHeld(`${folder}/a`, type, () => fs.readFileSync(file, "utf8")))
    fs.mkdirSync(`${folder}/a`)
    fs.writeFileSync(file, JSON.stringify({ ...claim, pid: spawnSync("true").pid }))
    expect([await tryToTake(`${folder}/a`, type), fs.readdirSync(folder)]).toEqual(["free", []])
  })
})

it.each(["readlinkSync", "lstatSync"])("does not take a failing %s for a free lock", (call) => {
  const path = `${sandbox().home}/a`
  return whileHeld(path, "symlink", async () => {
    faults.set(call, failing("EIO"))
    expect(await tryToTake(path)).toContain("FsError")
    faults.clear()
    expect(await tryToTake(path)).toBe("first")
  })
})

it("does not take a folder that cannot be listed for one with no locks", async () => {
  expect(await Effect.runPromise(liveLock.list("/no/such"))).toEqual([])
  faults.set("readdirSync", failing("EIO"))
  expect((await Effect.runPromise(Effect.flip(liveLock.listOrFail("/locks")))).code).toBe("EIO")
  await expect(Effect.runPromise(liveLock.list("/locks"))).rejects.toThrow("/locks")
})

it.each([
  ["symlink", (path, host) => fs.symlinkSync(`${host}-7f00aa11.0`, path)],
  ["folder", (path, host) => [fs.mkdirSync(path), fs.writeFileSync(`${path}/${host}.-7f00aaff0`, "")]]
])("names the host of rez's %s, and breaks one whose process has ended", async (_, make) => {
  const { home } = sandbox()
  make(`${home}/far`, "farm01")
  make(`${home}/near`, hostname())
  expect(await tryToTake(`${home}/far`)).toMatch(/^rez on farm01 /)
  expect(await tryToTake(`${home}/near`)).toBe("free")
})

it("gives its folders the mode of a shared home, whatever the umask", async () => {
  const { home } = sandbox()
  fs.chmodSync(home, 0o2770)
  const usual = process.umask(0o077)
  const modes = await whileHeld(`${home}/.locks/users/a`, "mkdir", () =>
    ["", "/users", "/users/a", "/users/a/reeve-claim.json"].map(
      (path) => fs.statSync(`${home}/.locks${path}`).mode & 0o7777
    )
  ).finally(() => process.umask(usual))
  expect(modes).toEqual([0o2770, 0o2770, 0o2770, 0o644])
})

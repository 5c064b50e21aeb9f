import * as fs from "node:fs"
import { expect, it } from "vitest"
import { readCodeCache, writeCodeCache } from "../../src/layers/live/codeCache.ts"
import { startMemcached } from "../support/memcached.ts"
import { describeAsRoot, describeWith } from "../support/programs.ts"
import { commands, REEVE, sandbox } from "../support/sandbox.ts"

it("reads compiled code only if no byte of its file has changed", () => {
  const path = `${sandbox().home}/code`
  const code = Buffer.from(Array.from({ length: 300_000 }, (_, i) => i % 251))
  writeCodeCache(path, () => code)
  const whole = fs.readFileSync(path)
  expect(readCodeCache(path)?.equals(code)).toBe(true)
  const flipped = [0, 131_072, 299_999, 300_000, 599_999].map((at) => Buffer.from(whole).fill(255, at, at + 1))
  for (const damaged of [...flipped, ...[0, 300_000, 599_998, 599_999].map((end) => whole.subarray(0, end))]) {
    fs.writeFileSync(path, damaged)
    expect(readCodeCache(path)).toBeUndefined()
  }
})

it("launches with damaged code in the user's cache", () => {
  const { reeve, home } = sandbox()
  reeve(["env", "--", "true"], { env: { _REEVE_WARMING: "1" } })
  const path = `${home}/.cache/reeve/${fs.readdirSync(`${home}/.cache/reeve`).find((name) => name.startsWith("code-"))}`
  fs.writeFileSync(path, fs.readFileSync(path).fill(0, 4096, 400_000))
  expect(reeve(["env", "--", "echo", "launched"])).toEqual({ status: 0, stdout: "launched\n", stderr: "" })
})

it("closes a cache folder that a umask left open", () => {
  const { reeve, home } = sandbox({ ".cache/reeve/entries-v1/a": "" })
  fs.chmodSync(`${home}/.cache/reeve`, 0o775)
  reeve(["env", "--", "true"])
  expect(fs.statSync(`${home}/.cache/reeve`).mode & 0o777).toBe(0o700)
})

describeAsRoot([], "a cache folder", () =>
  it.each(["", "/entries-v1/a"])("is passed over when another user owns reeve%s", (path) => {
    const { reeve, home } = sandbox({ ".cache/reeve/entries-v1/a": "" })
    fs.chmodSync(`${home}/.cache/reeve`, 0o777)
    fs.chownSync(`${home}/.cache/reeve${path}`, 65534, 65534)
    expect(reeve(["cache", "info"]).stdout).toContain("~/.cache/reeve-0")
  })
)

const tampered = () => {
  const path = commands('env.PATH.prepend("{root}/bin")')
  const box = sandbox({
    "packages/oak/1/package.py": path,
    "packages/oak/1/bin/saw": "#!/bin/sh\necho ours",
    "packages/elm/1/package.py": path,
    "packages/elm/1/bin/axe": "#!/bin/sh"
  })
  const launch = (...args) =>
    box.reeve(["env", "--link", "oak", "elm", ...args], { env: { REZ_LINKED_ENVIRONMENTS_PATH: `${box.home}/links` } })
  const tool = launch("-c", "command -v saw").stdout.trim().slice(2)
  fs.unlinkSync(`${box.home}/${tool}`)
  box.write(tool, "#!/bin/sh\necho theirs")
  const [links, top, folder] = [1, 2, 3].map((count) => `${box.home}/${tool.split("/", count).join("/")}`)
  return { launch, links, top, folder }
}

it("makes a folder of links again if others could write it", () => {
  const { launch, folder } = tampered()
  fs.chmodSync(folder, 0o777)
  expect(launch("--", "saw")).toEqual({ status: 0, stdout: "ours\n", stderr: "" })
})

it("links nothing where anyone could replace the folder", () => {
  const { launch, links } = tampered()
  fs.chmodSync(links, 0o777)
  expect(launch("--", "saw")).toMatchObject({ stdout: "ours\n", stderr: expect.stringContaining("no sticky bit") })
})

describeAsRoot([], "a folder of links", () =>
  it("is not used when another user owns it", () => {
    const { launch, top } = tampered()
    fs.chownSync(top, 65534, 65534)
    expect(launch("--", "saw")).toMatchObject({ stdout: "ours\n", stderr: expect.stringContaining("is not linked") })
  })
)

describeWith(["memcached", "gcc"], "a server that is given by name", () =>
  it("is used, and given up when the name server never answers", async () => {
    const { uri } = await startMemcached()
    const { run, home } = sandbox({
      "packages/oak/1/package.py": "",
      "silent.c": "int pause(void); int getaddrinfo() { for (;;) pause(); }"
    })
    const env = { REZ_MEMCACHED_URI: uri.replace("127.0.0.1", "localhost") }
    expect(run(REEVE, ["memcache", "--stats"], { env }).stdout).toContain("get_hits")
    run("gcc", ["-shared", "-fPIC", "-o", "silent.so", "silent.c"])
    const options = { env: { ...env, LD_PRELOAD: `${home}/silent.so` }, timeout: 20_000 }
    expect(run(REEVE, ["env", "oak", "--", "echo", "launched"], options)).toMatchObject({
      stdout: "launched\n",
      stderr: expect.stringContaining("is too slow")
    })
  })
)

// Builds dist/: the bundles, the program that boots them, their code caches, the page of `reeve ui`,
// and the tools that go on a context's PATH.
import { execFileSync, spawn, spawnSync } from "node:child_process"
import { createHash } from "node:crypto"
import { once } from "node:events"
import * as fs from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { createInterface } from "node:readline"
import { buildSync } from "esbuild"
import { bundleCode, common, root } from "./bundle.mjs"
import { writePage } from "./page.mjs"

const dist = join(root, "dist")
const reeve = join(root, "bin/reeve")

/** Gives the bundle's hash. */
async function bundle(entry) {
  const code = await bundleCode(entry)
  if (Buffer.byteLength(code) !== code.length) throw new Error("boot.cjs reads the bundle as ASCII, and it is not")
  fs.writeFileSync(join(dist, `${entry}.cjs`), code)
  return createHash("sha256").update(code).digest("hex").slice(0, 16)
}

async function writeCode() {
  const define = {
    BUILD_HASHES: JSON.stringify({ env: await bundle("env"), all: await bundle("all"), ui: await bundle("ui") })
  }
  buildSync({ ...common, entryPoints: ["src/layers/live/boot.ts"], outfile: "dist/boot.cjs", format: "cjs", define })
  // Split, so that the harness and the API share their classes.
  buildSync({
    ...common,
    entryPoints: ["src/index.ts", "src/harness.ts"],
    outdir: "dist/api",
    format: "esm",
    splitting: true,
    packages: "external"
  })
}

/** The shims for rez that `reeve shims` writes, but finding the launcher from where they are, so that the folder can move. */
function writeTools(env) {
  const tools = join(dist, "tools")
  const names = execFileSync(reeve, ["shims", tools], { env, encoding: "utf8" }).trim().split("\n")
  for (const name of names.filter((each) => !each.includes("rez"))) fs.rmSync(join(tools, name))
  for (const name of ["reeve", ...names.filter((each) => each.includes("rez"))]) {
    const command = name === "_rez_fwd" ? " _forward" : name.startsWith("rez-") ? ` ${name.slice(4)}` : ""
    const script = `#!/bin/bash -p\n. "\${0%/*}/../../bin/reeve"${command} "$@"\n`
    fs.writeFileSync(join(tools, name), script, { mode: 0o755 })
  }
}

/** What a launcher in Python asks of `reeve serve`: a resolve, and then its variables. */
async function serveOnce(env, studio) {
  const request = { request: ["sketch"], paths: [studio] }
  const rxt = JSON.parse(execFileSync(reeve, ["env", "--paths", studio, "sketch", "-o", "-"], { env }))
  const caller = { environ: env, folder: "/" }
  const requests = [
    { id: 1, op: "context.resolve", params: request, caller },
    { id: 2, op: "context.resolve", params: { ...request, request: ["sketch", "canvas"] }, caller },
    { id: 3, op: "context.interpret", params: { context: { rxt }, view: "variables" }, caller }
  ]
  const server = spawn(reeve, ["serve"], { env, stdio: ["pipe", "pipe", "ignore"] })
  const ended = once(server, "close")
  // Its first line is a greeting.
  for await (const _ of createInterface({ input: server.stdout })) {
    const next = requests.shift()
    if (next) server.stdin.write(`${JSON.stringify(next)}\n`)
    else server.stdin.end()
  }
  await ended
}

/** A cache holds only the functions that have run, so it is taken from real commands, each adding to the last. */
async function warmUp(env) {
  const [studio, team] = ["studio", "team/requirements.txt"].map((name) => join(root, "examples", name))
  const works = (...args) =>
    spawnSync(reeve, args, { env: { ...env, _REEVE_WARMING: "1" }, stdio: "ignore" }).status === 0
  const launches = (...request) => works("env", "--paths", studio, ...request, "--", "true")
  // The second finds the first one's resolve. A machine with no Python cannot launch filters.
  for (const _ of [1, 2])
    if (!launches("sketch", "filters") && !launches("sketch")) throw new Error("the example studio does not launch")
  for (const _ of [1, 2]) works("depends", "--paths", studio, "canvas")
  works("search", "--paths", studio, "--type", "variant")
  await serveOnce({ ...env, _REEVE_WARMING: "1" }, studio)
  const link = ["link", "-e", "example", team]
  if (![link, link, ["exec", "-e", "example", "true"]].every((args) => works(...args)))
    throw new Error("the example team does not link")
  works("link", "--raw", "-d", join(env.HOME, "prefix"), join(root, "examples/team/sources/greeter"))
  const cache = join(env.HOME, ".cache/reeve")
  fs.copyFileSync(join(cache, "facts-v2"), join(dist, "facts-v2.cache"))
  for (const name of fs.readdirSync(cache).filter((each) => each.endsWith(".cache"))) {
    fs.copyFileSync(join(cache, name), join(dist, name))
  }
}

fs.rmSync(dist, { recursive: true, force: true })
fs.mkdirSync(dist)
await writeCode()
writePage()
fs.symlinkSync(process.execPath, join(dist, "node"))
const home = fs.mkdtempSync(join(tmpdir(), "reeve-build-"))
try {
  const env = { HOME: home, TMPDIR: home, PATH: `/usr/bin:/bin:${process.env.PATH}` }
  writeTools(env)
  await warmUp(env)
} finally {
  fs.rmSync(home, { recursive: true, force: true })
}

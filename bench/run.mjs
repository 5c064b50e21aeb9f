// Times solving and launching on a generated repository. With `--rez PATH`, rez does the same work in turn,
// and with `--vee PATH` VEE does a home's. `--only launch`, `link`, `farm`, `remote` or `home` runs one part, and
// `--only scale`, `soak` or `ui` one that is otherwise left out. `ui` needs Chromium, and takes `--repository DIR`.
import { execFileSync } from "node:child_process"
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs"
import { cpus, tmpdir } from "node:os"
import { dirname, join, resolve } from "node:path"
import { fileURLToPath } from "node:url"
import { parseArgs } from "node:util"
import { measureFarm } from "./farm.mjs"
import { measureHome } from "./home.mjs"
import { measureLinking } from "./linking.mjs"
import { measureRemote } from "./remote.mjs"
import { measureScale } from "./scale.mjs"
import { measureSoak } from "./soak.mjs"
import { writeStudio, writeTools } from "./studio.mjs"
import { measureUi } from "./ui.mjs"

const { values } = parseArgs({
  options: {
    rez: { type: "string" },
    vee: { type: "string" },
    only: { type: "string" },
    repository: { type: "string" }
  }
})
if (values.repository && values.only !== "ui") throw new Error("--repository goes with --only ui")
const reeve = fileURLToPath(new URL("../bin/reeve", import.meta.url))
const tools = values.rez ? [reeve, resolve(values.rez)] : [reeve]
const scratch = mkdtempSync(join(tmpdir(), "reeve-bench-"))
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }))

const RUNS = 5
const REZ_SOLVE_SECONDS = `
import json, sys
from rez.resolved_context import ResolvedContext
contexts = [ResolvedContext(r, package_paths=[sys.argv[1]], add_implicit_packages=False) for r in json.load(sys.stdin)]
print(json.dumps([context.solve_time - context.load_time for context in contexts]))`

const newEnvironment = () => ({
  HOME: mkdtempSync(join(scratch, "home")),
  TMPDIR: scratch,
  PATH: `${dirname(process.execPath)}:/usr/bin:/bin`,
  LANG: "C.UTF-8"
})
const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1]
const meanMilliseconds = (seconds) => (seconds.reduce((a, b) => a + b, 0) / seconds.length) * 1000

function report(label, [ours, theirs], peerName = "rez") {
  const peer =
    theirs === undefined ? "" : `   ${peerName} ${theirs.toFixed(0).padStart(6)} ms   ${(theirs / ours).toFixed(1)}x`
  console.log(`${label.padEnd(44)} ${ours.toFixed(1).padStart(7)} ms${peer}`)
}

function solving(repository, requests) {
  const env = newEnvironment()
  const file = join(scratch, "requests.json")
  writeFileSync(file, JSON.stringify(requests))
  execFileSync(reeve, ["benchmark", "--paths", repository, "--requests", file, "--out", scratch], { env })
  const results = JSON.parse(readFileSync(join(scratch, "resolves.json"), "utf8"))
  if (results.some(({ status }) => status !== "success")) throw new Error("a generated request did not resolve")
  const compared = results.filter((_, i) => i % 10 === 9)
  const input = JSON.stringify(compared.map(({ request }) => request))
  const theirs = tools
    .slice(1)
    .map((rez) => JSON.parse(execFileSync(rez, ["python", "-c", REZ_SOLVE_SECONDS, repository], { env, input })))
  const size = median(compared.map((result) => result.resolved_packages.length))
  report(
    `solve, about ${size} packages`,
    [compared.map((result) => result.resolve_time), ...theirs].map(meanMilliseconds)
  )
}

function launching(label, repository, request, environmentOf) {
  const args = ["env", "--ni", "--paths", repository, ...request, "--", "printenv", "REZ_USED_RESOLVE"]
  const answers = new Set()
  const runs = Array.from({ length: RUNS }, () =>
    tools.map((tool, t) => {
      const env = environmentOf(t)
      const start = performance.now()
      answers.add(execFileSync(tool, args, { env, encoding: "utf8" }))
      return performance.now() - start
    })
  )
  if (answers.size !== 1) throw new Error(`${label}: the resolves differ`)
  const size = [...answers][0].split(" ").length
  report(
    `${label}, ${size} package${size === 1 ? "" : "s"}`,
    tools.map((_, t) => median(runs.map((run) => run[t])))
  )
}

const studio = join(scratch, "studio")
const { packages, requests } = writeStudio(studio)

function measureLaunches() {
  const toolNames = writeTools(join(scratch, "tools"), 100)
  const homes = tools.map(newEnvironment)
  console.log(`${packages} packages`)
  solving(studio, requests)
  launching("launch with an empty home", studio, requests[29], newEnvironment)
  launching("the same again", studio, requests[29], (t) => homes[t])
  launching("launch, half in Python", join(scratch, "tools"), toolNames, (t) => homes[t])
  launching("launch", join(scratch, "tools"), toolNames.slice(0, 1), (t) => homes[t])
  const served = tools.map(() => ({ ...newEnvironment(), XDG_RUNTIME_DIR: mkdtempSync(join(scratch, "run")) }))
  execFileSync(reeve, ["engine", "start"], { env: served[0], stdio: "ignore" })
  launching("engine: the same again", studio, requests[29], (t) => served[t])
  launching("engine: half in Python", join(scratch, "tools"), toolNames, (t) => served[t])
  launching("engine: launch", join(scratch, "tools"), toolNames.slice(0, 1), (t) => served[t])
  execFileSync(reeve, ["engine", "stop"], { env: served[0], stdio: "ignore" })
}

console.log(`Node ${process.version}; ${cpus().length} cores of ${cpus()[0]?.model}`)
const wants = (part) => (values.only ?? part) === part
if (wants("launch")) measureLaunches()
if (wants("link")) measureLinking({ reeve, scratch, newEnvironment, median })
if (values.only === "scale") measureScale({ reeve, scratch, newEnvironment })
if (values.only === "soak") await measureSoak({ reeve, studio, requests, scratch, newEnvironment })
if (values.only === "ui")
  await measureUi({ reeve, repository: resolve(values.repository ?? studio), newEnvironment, median })
if (wants("remote")) await measureRemote({ reeve, studio, requests, scratch, newEnvironment, median })
if (wants("farm")) await measureFarm({ reeve, studio, requests, newEnvironment, median })
if (wants("home"))
  measureHome({ reeve, vee: values.vee && resolve(values.vee), scratch, newEnvironment, median, report })

// Times the work of a home: an upgrade with nothing to do, a launch, and linking beside GNU Stow if it is installed.
import { execFileSync, spawnSync } from "node:child_process"
import { mkdirSync, mkdtempSync, writeFileSync } from "node:fs"
import { join } from "node:path"

const RUNS = 5
const NAMES = Array.from({ length: 200 }, (_, i) => `pack${i}`)

/** Half of each package's 100 files are in a folder that all share. */
function writePackages(top) {
  for (const name of NAMES) {
    for (const folder of ["lib", `share/${name}`]) {
      mkdirSync(join(top, name, folder), { recursive: true })
      for (let i = 0; i < 50; i++) writeFileSync(join(top, name, folder, `${name}-${i}`), "")
    }
  }
}

function commitAll(folder, env) {
  const git = (...args) => execFileSync("git", ["-C", folder, ...args], { env, encoding: "utf8" }).trim()
  git("init", "-q", "--initial-branch=master")
  git("add", "-A")
  git("-c", "user.name=bench", "-c", "user.email=bench@localhost", "commit", "-qm", "start")
  return git("rev-parse", "--short=8", "HEAD")
}

export function measureHome({ reeve, vee, scratch, newEnvironment, median, report }) {
  const top = join(scratch, "sources")
  const run = ([program, ...args], env) => execFileSync(program, args, { env, stdio: "ignore" })
  /** Each job gives a command line and an environment. They take turns. */
  const medians = (jobs) => {
    const time = (job) => {
      const [argv, env] = job()
      const start = performance.now()
      run(argv, env)
      return performance.now() - start
    }
    const runs = Array.from({ length: RUNS }, () => jobs.map(time))
    return jobs.map((_, i) => median(runs.map((times) => times[i])))
  }
  const upgraded = (lineOf) => {
    const repo = mkdtempSync(join(scratch, "repo"))
    writeFileSync(join(repo, "manifest.txt"), NAMES.map((name) => `${lineOf(name)} --name ${name}\n`).join(""))
    commitAll(repo, newEnvironment())
    return [[reeve, "vee"], ...(vee ? [[vee]] : [])].map((tool) => {
      const env = { ...newEnvironment(), VEE: join(mkdtempSync(join(scratch, "vee")), "home") }
      for (const args of [["init"], ["repo", "clone", repo], ["upgrade"]]) run([...tool, ...args], env)
      return (...args) => [[...tool, ...args], env]
    })
  }
  const compare = (label, homes, ...args) => report(label, medians(homes.map((home) => () => home(...args))), "VEE")

  writePackages(top)
  const env = newEnvironment()
  const prefix = () => mkdtempSync(join(scratch, "prefix"))
  const ours = () => [[reeve, "link", "--raw", "-d", prefix(), ...NAMES.map((name) => join(top, name))], env]
  const stow = () => [["stow", "-d", top, "-t", prefix(), ...NAMES], env]
  report("link 200 packages of 100 files", medians(spawnSync("stow", ["-V"]).error ? [ours] : [ours, stow]), "Stow")
  compare(
    "idle upgrade, 200 unpinned folders",
    upgraded((name) => join(top, name)),
    "upgrade"
  )
  const pinned = upgraded((name) => `git+${join(top, name)} --version ${commitAll(join(top, name), env)}`)
  compare("idle upgrade, 200 pinned git sources", pinned, "upgrade")
  compare("exec in those", pinned, "exec", "true")
}

// What `env --link` saves an import, and costs a launch. Counting calls needs strace.
import { execFileSync, spawnSync } from "node:child_process"
import { mkdirSync, readFileSync, writeFileSync } from "node:fs"
import { join } from "node:path"

const PACKAGES = 200
const RUNS = 21

export function measureLinking({ reeve, scratch, newEnvironment, median }) {
  const [repository, env] = [join(scratch, "modules"), newEnvironment()]
  const names = Array.from({ length: PACKAGES }, (_, i) => `module${i}`)
  for (const name of names) {
    mkdirSync(join(repository, name, "1/python", name), { recursive: true })
    writeFileSync(join(repository, name, "1/python", name, "__init__.py"), "")
    writeFileSync(
      join(repository, name, "1/package.py"),
      'def commands():\n    env.PYTHONPATH.append("{root}/python")\n'
    )
  }
  const launch = (flag, ...program) =>
    execFileSync(reeve, ["env", flag, "--paths", repository, ...names, "--", ...program], { env })
  const flags = ["--no-link", "--link"]
  const importAll = ["python3", "-c", `import ${names}`]
  for (const flag of flags) launch(flag, ...importAll)

  if (spawnSync("strace", ["-V"]).status === 0) {
    const log = join(scratch, "calls")
    const [plain, linked] = flags.map((flag) => {
      launch(flag, "strace", "-e", "trace=%file,%desc", "-o", log, ...importAll)
      return readFileSync(log, "utf8").split("\n").length
    })
    console.log(
      `importing ${PACKAGES} packages: ${plain} file system calls, and ${linked} with --link: ${(plain / linked).toFixed(1)}x fewer`
    )
  } else console.log("strace is not installed, so calls are not counted")

  const timed = (flag) => {
    const start = performance.now()
    launch(flag, "true")
    return performance.now() - start
  }
  const runs = Array.from({ length: RUNS }, () => flags.map(timed))
  const [plain, linked] = flags.map((_, i) => median(runs.map((run) => run[i])))
  console.log(
    `launching them: ${plain.toFixed(0)} ms, and ${linked.toFixed(0)} ms with --link: ${((linked / plain - 1) * 100).toFixed(0)}% more`
  )
}

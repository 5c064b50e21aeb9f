// Time and memory at a size far above real use, beside a tenth of it. It needs GNU time.
import { spawnSync } from "node:child_process"
import { mkdirSync, writeFileSync } from "node:fs"
import { dirname, join } from "node:path"

const put = (path, text) => {
  mkdirSync(dirname(path), { recursive: true })
  writeFileSync(path, text)
}
const upTo = (count) => Array.from({ length: count }, (_, i) => i)

/** Each writes its input into a folder, and gives the command lines to time. */
const SCENES = {
  "a repository of N packages": [
    180_000,
    (folder, size) => {
      // Families of 20 versions, each needing two others, so that the last reaches them all.
      const families = size / 20
      for (const family of upTo(families))
        for (const version of upTo(20))
          put(
            join(folder, `f${family}/${version}/package.py`),
            `requires = ${JSON.stringify([2 * family + 1, 2 * family + 2].filter((other) => other < families).map((other) => `f${other}-1+`))}`
          )
      return [
        ["resolve", "--paths", folder, "f0"],
        ["search", "--paths", folder, "--type", "package"]
      ]
    }
  ],
  "a chain of N dependencies": [
    5000,
    (folder, size) => {
      for (const i of upTo(size)) put(join(folder, `c${i}/1/package.py`), i > 0 ? `requires = ["c${i - 1}"]` : "")
      return [["resolve", "--paths", folder, `c${size - 1}`]]
    }
  ],
  "a manifest of N lines": [
    2000,
    (folder, size) => {
      for (const i of upTo(size)) put(join(folder, `s${i}/share/s${i}`), "")
      const manifest = join(folder, "manifest.txt")
      put(
        manifest,
        upTo(size)
          .map((i) => `s${i} --name s${i} --version 1\n`)
          .join("")
      )
      return [
        ["link", "-e", "first", manifest],
        ["link", "-e", "again", manifest],
        ["lock", manifest]
      ]
    }
  ]
}

export function measureScale({ reeve, scratch, newEnvironment }) {
  for (const [label, [largest, write]] of Object.entries(SCENES))
    for (const size of [largest / 10, largest]) {
      const env = newEnvironment()
      for (const args of write(join(scratch, `scale${size}`), size)) {
        const { status, stderr } = spawnSync("/usr/bin/time", ["-f", "%e %M", reeve, ...args], {
          env,
          encoding: "utf8",
          stdio: ["ignore", "ignore", "pipe"]
        })
        if (status !== 0) throw new Error(`${label}: ${stderr.slice(-500)}`)
        const [seconds, kilobytes] = stderr.trim().split("\n").at(-1).split(" ")
        console.log(
          `${label.replace("N", size).padEnd(34)} ${args[0].padEnd(8)} ${seconds.padStart(6)} s ${(kilobytes / 1024).toFixed(0).padStart(5)} MB`
        )
      }
    }
}

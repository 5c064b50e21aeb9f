// Many mixed launches through one engine, and what it holds afterwards. It reads /proc.
import { execFile } from "node:child_process"
import { mkdtempSync, readdirSync, readFileSync } from "node:fs"
import { join } from "node:path"
import { setTimeout as sleep } from "node:timers/promises"
import { promisify } from "node:util"
import { writeTools } from "./studio.mjs"

const LAUNCHES = 10_000
const run = promisify(execFile)

function holdingsOf(pid) {
  const status = readFileSync(`/proc/${pid}/status`, "utf8")
  const megabytes = (field) => (Number(status.match(new RegExp(`${field}:\\s*(\\d+)`))[1]) / 1024).toFixed(0)
  const children = readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").match(/\d+/g) ?? []
  const descriptors = readdirSync(`/proc/${pid}/fd`).length
  return `${megabytes("VmRSS")} MB (at most ${megabytes("VmHWM")}), ${descriptors} descriptors, ${children.length} children`
}

export async function measureSoak({ reeve, studio, requests, scratch, newEnvironment }) {
  const env = { ...newEnvironment(), XDG_RUNTIME_DIR: mkdtempSync(join(scratch, "run")) }
  const tools = join(scratch, "soak")
  const names = writeTools(tools, 100)
  const pick = (list, i) => list[Math.floor(i / 10) % list.length]
  const kinds = [
    (i) => ["env", ...pick(requests, i), "--", "true"],
    (i) => ["resolve", "lang-3", `lib${i % 1200}`],
    (i) => ["env", pick(names, i), "tool1", "--", "true"],
    (i) => ["env", `missing${i}`, "--", "true"],
    (i) => ["search", `lib${i % 1200}`],
    ...Array(5).fill((i) => ["env", `tool${(2 * i) % 100}`, "--", "true"])
  ]
  await run(reeve, ["engine", "start"], { env })
  const status = async () => JSON.parse((await run(reeve, ["engine", "status", "--json"], { env })).stdout)
  const { pid } = await status()
  const launch = (i) => {
    const [command, ...rest] = kinds[i % kinds.length](i)
    return run(reeve, [command, "--paths", `${studio}:${tools}`, ...rest], { env }).catch((error) => {
      if (!rest[0].startsWith("missing")) throw error
    })
  }
  for (let done = 0; done < LAUNCHES; ) {
    const end = done === 0 ? 100 : Math.min(LAUNCHES, done + 3300)
    const lane = async () => {
      while (done < end) await launch(done++)
    }
    await Promise.all([lane(), lane()])
    await sleep(500)
    console.log(`engine: after ${end} launches, of which it served ${(await status()).served}: ${holdingsOf(pid)}`)
  }
  await run(reeve, ["engine", "stop"], { env })
}

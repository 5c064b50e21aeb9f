// Holds a remote copy of the shared studio repository to the answers recorded from rez.
import { execFileSync, spawn } from "node:child_process"
import { once } from "node:events"
import { expect, it, onTestFinished } from "vitest"
import { REEVE } from "../test/support/sandbox.ts"

const { benchmark, cleanEnvironment, dataFile, readSet, scratch, studioRepository } = await import(
  `${process.cwd()}/../shared/acceptance/studio.mjs`
)

const SERVER = `
const server = require("http").createServer((request, response) => response.end(require("fs").readFileSync(process.argv[1] + request.url)))
server.listen(0, "127.0.0.1", () => console.log(server.address().port))`

it("gives the studio's recorded answers through a remote repository", async () => {
  const reeve = (...args) => execFileSync(REEVE, args, { env: cleanEnvironment(), encoding: "utf8", stdio: "pipe" })
  const key = reeve("remote", "keygen", `${scratch}/key`).trim()
  reeve("remote", "publish", "--paths", studioRepository(), "--key", `${scratch}/key`, `${scratch}/www`)
  const server = spawn(process.execPath, ["-e", SERVER, `${scratch}/www`])
  onTestFinished(() => void server.kill())
  const url = `http://127.0.0.1:${Number(await once(server.stdout, "data"))}`
  const [{ resolves }] = readSet(dataFile("studio.json.gz"))
  const requests = resolves.map(({ request }) => request)
  const outcome = ({ status, resolved_packages = [] }) => [status, resolved_packages]
  expect(resolves).toHaveLength(188)
  expect(benchmark(REEVE, url, requests, { remote_trusted_keys: [key] }).map(outcome)).toEqual(resolves.map(outcome))
})

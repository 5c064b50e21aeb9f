// Has an installed reeve serve its page, the page's files and a resolve. check-package.sh runs a copy of this.
import assert from "node:assert/strict"
import { spawn } from "node:child_process"
import { createInterface } from "node:readline"

const server = spawn(process.argv[2], ["ui", "--no-open"], { stdio: ["ignore", "pipe", "inherit"] })
try {
  const { value: address } = await createInterface({ input: server.stdout })[Symbol.asyncIterator]().next()
  const first = await fetch(address)
  const headers = { cookie: first.headers.get("set-cookie").split(";")[0] }
  const get = (path) => fetch(new URL(path, address), { headers })
  const files = [...(await first.text()).matchAll(/(?:href|src)="(.+?)"/g)].map(([, path]) => path)
  assert.ok(files.includes("/main.js"))
  for (const path of [...files, "/layout.js"]) assert.equal((await get(path)).status, 200, path)
  const { value } = await (await get("/api/resolve?request=sketch")).json()
  assert.deepEqual(
    value.members.map(({ name }) => name),
    ["canvas", "brushes", "sketch"]
  )
  console.log("the page is served")
} finally {
  server.kill("SIGINT")
}

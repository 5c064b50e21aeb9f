import { execFile } from "node:child_process"
import { once } from "node:events"
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs"
import { createServer } from "node:http"
import { onTestFinished } from "vitest"
import { REEVE, sandbox } from "./sandbox.ts"

const GIT_CONFIG =
  '[user]\nname = Artist\nemail = artist@studio.invalid\n[init]\ndefaultBranch = master\n[protocol "file"]\nallow = always\n'

const HELPERS = `reeve() { ${JSON.stringify(REEVE)} "$@"; }
vee() { reeve vee "$@"; }
snapshot() { git -C "$1" init -q && git -C "$1" add -A && git -C "$1" commit -qm "\${2:-change}"; }
tip() { git -C "$1" rev-parse --short=8 "\${2:-HEAD}"; }
`

/** A sandbox with git set up, whose reeve home is `~/vee`. `sh` runs bash code there while this process serves. */
export const workstation = (files = {}) => {
  const box = sandbox({ ".gitconfig": GIT_CONFIG, ...files })
  const env = { ...box.env, VEE: `${box.home}/vee`, PIP_NO_INDEX: "1", PIP_CONFIG_FILE: "/dev/null" }
  const sh = (code, extra = {}) =>
    new Promise((done) => {
      const child = execFile(
        "bash",
        ["-c", HELPERS + code],
        { cwd: box.home, env: { ...env, ...extra } },
        (error, ...texts) => {
          const [stdout, stderr] = texts.map((text) => text.replaceAll(box.home, "~"))
          done({ status: error?.code ?? 0, stdout, stderr })
        }
      )
      child.stdin.end()
    })
  /** The standard output of code in which every command must succeed. */
  const out = async (code, extra) => {
    const { status, stdout, stderr } = await sh(`set -e\n${code}`, extra)
    if (status !== 0) throw new Error(`status ${status}\n${stdout}\n${stderr}`)
    return stdout.trimEnd()
  }
  return { ...box, env, sh, out }
}

/** Gives the URL of a server on loopback, which lasts for the test. */
export const serve = async (handle, server = createServer(handle)) => {
  await once(server.listen(0, "127.0.0.1"), "listening")
  onTestFinished(() => {
    server.closeAllConnections()
    server.close()
  })
  return `http://127.0.0.1:${server.address().port}`
}

/** Serves the files of a folder, and a page of links for a folder in it. */
export const fromFolder =
  (top) =>
  ({ url }, response) => {
    const path = top + url.replace(/\?.*/, "")
    if (!existsSync(path)) return response.writeHead(404).end()
    if (statSync(path).isFile()) return response.end(readFileSync(path))
    const links = readdirSync(path).map((name) => `<a href="${name}">${name}</a>`)
    return response.writeHead(200, { "content-type": "text/html" }).end(`<!DOCTYPE html>${links.join("")}`)
  }

import { spawn } from "node:child_process"
import { once } from "node:events"
import * as fs from "node:fs"
import { dirname } from "node:path"
import { freePort } from "./memcached.ts"
import { ROOT, sandbox } from "./sandbox.ts"

const AS_NOBODY = ["setpriv", "--reuid", "65534", "--regid", "65534", "--clear-groups"]
const SHOWN_HOME = "/home/you"

const swapping = (pairs) => (text) =>
  pairs.reduce((now, [from, to]) => now.replace(new RegExp(`\\b${from}\\b`, "g"), to), text)

/** Each step sees the status of the one before, as at a prompt. */
const SHELL = `
umask 022
mkdir -p ~/.local/bin ~/.local/lib/node_modules
ln -s "$2" ~/.local/lib/node_modules/reeve
ln -s "$2/bin/reeve" ~/.local/bin/reeve
_steps=$1 _status=0
for ((_i = 0; ; _i++)); do
  [[ -e $_steps/$_i.sh ]] || break
  _command=$(<"$_steps/$_i.sh")
  (exit $_status)
  eval "$_command" </dev/null >"$_steps/$_i.out" 2>&1
  _status=$?
  echo $_status >"$_steps/$_i.status"
done`

/**
 * Runs the steps in one shell, as a user other than root whose home has nothing but reeve, where the README installs it.
 * Gives the status and output of each, as far as the shell came.
 */
export const follow = async ({ steps, ports }, seconds) => {
  const swaps = await Promise.all(ports.map(async (port) => [port, String(await freePort())]))
  const [inUse, asShown] = [swapping(swaps), swapping(swaps.map((pair) => pair.toReversed()))]
  const box = sandbox(Object.fromEntries(steps.map(({ command }, i) => [`steps/${i}.sh`, inUse(command)])))
  const home = `${box.home}/you`
  fs.mkdirSync(home)
  box.write("bin/.keep", "")
  fs.copyFileSync(process.execPath, `${box.home}/bin/node`)
  const isRoot = process.getuid() === 0
  if (isRoot) box.run("chown", ["-R", "65534:65534", box.home])
  const PATH = `${home}/.local/bin:${box.home}/bin:/usr/bin:/bin:${dirname(process.execPath)}`
  const env = { ...box.env, HOME: home, PATH, USER: "you", SHELL: "/bin/bash", TZ: "UTC" }
  const [program, ...args] = [...(isRoot ? AS_NOBODY : []), "bash", "-c", SHELL, "bash", `${box.home}/steps`, ROOT]
  const shell = spawn(program, args, { cwd: home, env, stdio: "ignore", detached: true, timeout: seconds * 1000 })
  await once(shell, "exit")
  box.run("bash", ["-c", `kill -KILL -- -${shell.pid}; chmod -R u+w you`])
  const read = (name) =>
    fs.existsSync(`${box.home}/steps/${name}`) && fs.readFileSync(`${box.home}/steps/${name}`, "utf8")
  return steps.map((_, i) => ({
    status: Number.parseInt(read(`${i}.status`), 10),
    output: asShown(read(`${i}.out`) || "")
      .replaceAll(home, SHOWN_HOME)
      .replaceAll(box.env.TMPDIR, "/tmp")
      .replaceAll(ROOT, `${SHOWN_HOME}/.local/lib/node_modules/reeve`)
  }))
}

// Two users, whose own groups and umasks differ, share the group 7000.
import { spawn } from "node:child_process"
import { once } from "node:events"
import * as fs from "node:fs"
import { buildSync } from "esbuild"
import { expect, it } from "vitest"
import { describeAsRoot } from "../support/programs.ts"
import { ROOT, sandbox } from "../support/sandbox.ts"

const HOLDER = `import * as Effect from "effect/Effect"
import { liveLock } from "./src/layers/live/Lock.ts"
const [path, type, umask] = process.argv.slice(2)
process.umask(umask)
const say = (text) => Effect.sync(() => console.log(text))
const taking = liveLock.acquire(path, "user " + process.getuid(), say, { type })
const untilInputEnds = Effect.async((resume) => void process.stdin.resume().on("end", () => resume(Effect.void)))
Effect.runPromise(Effect.scoped(Effect.all([taking, say("taken"), untilInputEnds])))`

describeAsRoot(["setpriv"], "a shared lock", () => {
  it.each(["symlink", "link", "mkdir"])(
    "of the type %s keeps a second user out until the first is killed",
    async (type) => {
      const { home } = sandbox()
      const outfile = `${home}/holder.cjs`
      buildSync({ stdin: { contents: HOLDER, resolveDir: ROOT }, bundle: true, platform: "node", outfile })
      fs.copyFileSync(process.execPath, `${home}/node`)
      fs.chmodSync(outfile, 0o644)
      fs.chownSync(home, 0, 7000)
      fs.chmodSync(home, 0o770)
      const start = (user, umask) => {
        const ids = ["--reuid", user, "--regid", user, "--groups", "7000"]
        const args = [...ids, `${home}/node`, outfile, `${home}/.locks/users/a`, type, umask]
        const child = spawn("setpriv", args, { cwd: home, stdio: ["pipe", "pipe", "inherit"] })
        return { child, says: async () => `${await once(child.stdout, "data")}`.trim() }
      }
      const first = start("7001", "077")
      expect(await first.says()).toBe("taken")
      const second = start("7002", "022")
      expect(await second.says()).toBe("user 7001")
      first.child.kill("SIGKILL")
      expect(await second.says()).toBe("taken")
      second.child.stdin.end()
      expect([await once(second.child, "exit"), fs.readdirSync(`${home}/.locks/users`)]).toEqual([[0, null], []])
    }
  )
})

import * as fs from "node:fs"
import { expect, it } from "vitest"
import { until, withRuntime } from "../../support/engine.ts"
import { describeWith } from "../../support/programs.ts"
import { isRunning } from "../../support/running.ts"
import { commands, ROOT } from "../../support/sandbox.ts"

const FILES = {
  "packages/oak/1/package.py": 'name = "oak"\nversion = "1"\n',
  "packages/free/1/package.py": `name = "free"\nversion = "1"\n${commands("import os", "env.FREE = os.sep")}`,
  // It waits the first time only, so a launch that starts again by itself goes through.
  "packages/slow/1/package.py": `name = "slow"\nversion = "1"\n${commands(
    "import os, time",
    'if not os.path.exists("pid"):',
    '    open("new", "w").write(str(os.getpid()))',
    '    os.rename("new", "pid")',
    "    time.sleep(100)"
  )}`
}

const LAUNCH = "reeve env oak -- printenv REZ_USED_RESOLVE"
const LAUNCHED = { status: 0, stdout: "oak-1\n", stderr: "" }

const hangingLaunch = async ({ home, inBackground }) => {
  const launch = inBackground("exec reeve env slow -- echo launched")
  await until(() => fs.existsSync(`${home}/pid`))
  return { ...launch, python: Number(fs.readFileSync(`${home}/pid`, "utf8")) }
}

const copyOfInstallation = ({ home, shell }) => {
  shell(`mkdir copy; cp -a ${ROOT}/{bin,dist,runtime} copy; ln -s ${ROOT}/node_modules copy`)
  return `${home}/copy/bin/reeve`
}

describeWith(["python3"], "the resident engine", () => {
  it("runs launches with no Node, and counts them", () => {
    const { shell, start, status, reeve } = withRuntime(FILES)
    expect(reeve(["engine", "status"])).toMatchObject({ status: 1, stderr: expect.stringContaining("no engine") })
    const pid = start()
    expect(shell(LAUNCH, { REEVE_NODE: "/bin/false" })).toEqual(LAUNCHED)
    expect([start(), status().served]).toEqual([pid, 1])
    expect(reeve(["engine", "stop"]).status).toBe(0)
    expect([isRunning(pid), shell("find run -mindepth 1").stdout]).toEqual([false, ""])
  })

  it("is started by a launch only with resident_engine, once, and keeps none of its descriptors", async () => {
    const { home, shell, status, inBackground } = withRuntime(FILES)
    shell(LAUNCH)
    expect(fs.readdirSync(`${home}/run`)).toEqual([])
    const launches = [1, 2, 3].map(() => inBackground(`REZ_RESIDENT_ENGINE=1 SECRET=x ${LAUNCH} 5>held 77>held`))
    for (const { outcome } of launches) expect(await outcome).toEqual(LAUNCHED)
    await until(status)
    const { pid } = status()
    expect(shell(`ls -l /proc/${pid}/fd | grep -c held; grep -ac SECRET /proc/${pid}/environ`).stdout).toBe("0\n0\n")
    const engines = `for p in $(pgrep -f 'boot.cjs _?engine'); do grep -al ${home} /proc/$p/environ; done`
    await until(() => shell(engines, { HOME: "/", TMPDIR: "", XDG_RUNTIME_DIR: "" }).stdout.split("\n").length <= 3)
    expect(status().pid).toBe(pid)
  })

  it.each(["SIGSTOP", "SIGKILL"])("is not needed after %s, before a launch or during one", async (signal) => {
    const box = withRuntime(FILES)
    const pid = box.start()
    const { outcome, python } = await hangingLaunch(box)
    process.kill(pid, signal)
    expect(await outcome).toEqual({ status: 0, stdout: "launched\n", stderr: "" })
    await until(() => !isRunning(python))
    expect(box.shell(LAUNCH)).toEqual(LAUNCHED)
    expect(box.reeve(["engine", "stop"]).status).toBe(0)
    expect(isRunning(pid)).toBe(false)
    box.start()
    expect([box.shell(LAUNCH), box.status().served]).toEqual([LAUNCHED, 1])
  })

  it("never answers a call that has been given up, even when its process has pipes in the same places", async () => {
    const { home, start, status, inBackground } = withRuntime(FILES)
    const pid = start()
    process.kill(pid, "SIGSTOP")
    const { outcome } = inBackground(`exec reeve env oak -c '
      for n in {10..20}; do eval "exec $n> >(cat)"; done; touch ready; until [[ -e go ]]; do sleep 0.05; done'`)
    await until(() => fs.existsSync(`${home}/ready`))
    process.kill(pid, "SIGCONT")
    expect(status().served).toBe(0)
    fs.writeFileSync(`${home}/go`, "")
    expect(await outcome).toEqual({ status: 0, stdout: "", stderr: "" })
  })

  it("serves others while a package hangs, and ends that package's Python with its caller", async () => {
    const box = withRuntime(FILES)
    box.start()
    const { child, python } = await hangingLaunch(box)
    expect([box.shell("reeve env free -- printenv FREE").stdout, box.status().served]).toEqual(["/\n", 1])
    child.kill("SIGKILL")
    await until(() => !isRunning(python))
  })

  it("hands a running launch back to its caller when it is stopped", async () => {
    const box = withRuntime(FILES)
    box.start()
    const { outcome } = await hangingLaunch(box)
    box.reeve(["engine", "stop"])
    expect(await outcome).toEqual({ status: 0, stdout: "launched\n", stderr: "" })
  })

  it("leaks no descriptor", async () => {
    const { shell, start } = withRuntime(FILES)
    const pid = start()
    const launches = "reeve env free -c :; reeve env oak-9; reeve search; reeve env -i - </dev/null; reeve env --wrong"
    const open = () => fs.readdirSync(`/proc/${pid}/fd`).length
    shell(launches)
    const before = open()
    shell(`for i in {1..10}; do ${launches}; done`)
    await until(() => open() <= before)
  })

  it.each([
    ["when idle", { REZ_RESIDENT_ENGINE_IDLE_SECONDS: "3" }, ":"],
    ["when its folder goes", {}, "rm -r run"],
    ["when its installation goes", {}, "rm -r copy"],
    ["when reeve is built again", {}, "echo >>copy/dist/boot.cjs"]
  ])("ends %s", async (_, env, change) => {
    const box = withRuntime()
    const reeve = copyOfInstallation(box)
    const pid = Number(/\d+/.exec(box.run(reeve, ["engine", "start"], { env }).stdout))
    expect(isRunning(pid)).toBe(true)
    box.shell(change)
    await until(() => !isRunning(pid))
  })

  it("ends past its bound on memory", async () => {
    const { reeve, status } = withRuntime()
    reeve(["engine", "start"], { env: { REZ_RESIDENT_ENGINE_MAX_MEGABYTES: "1" } })
    await until(() => !status())
  })

  it("serves no other build", () => {
    const box = withRuntime(FILES)
    box.start()
    expect([box.shell(LAUNCH.replace("reeve", copyOfInstallation(box))), box.status().served]).toEqual([LAUNCHED, 0])
  })

  it("does not start in a folder that others can enter", () => {
    const { shell } = withRuntime()
    expect(shell("mkdir -m 777 run/reeve-engine-$EUID; reeve engine start")).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/reeve-engine-\d+ is not a folder that only you can use/)
    })
  })

  it("answers the Python client, which goes on by itself once it is frozen", () => {
    const { reeve, start, status, write } = withRuntime(FILES)
    const pid = start()
    write(
      "client.py",
      `import os, signal, subprocess
from rez import _server
from rez.resolved_context import ResolvedContext
def look():
    print(ResolvedContext(["free"]).get_environ()["FREE"])
look()
print(os.path.basename(os.readlink("/proc/%d/exe" % _server._servers[True]._process.pid)))
os.kill(${pid}, signal.SIGSTOP)
look()
os.kill(${pid}, signal.SIGCONT)`
    )
    expect([reeve(["python", "client.py"]), status().served]).toEqual([
      { status: 0, stdout: "/\nbash\n/\n", stderr: "" },
      1
    ])
  })
})

describeWith(["setpriv", "unshare"], "a caller that sees the machine differently", () => {
  it.for(["setpriv --groups 4242", "unshare --mount"])("runs by itself, under %s", (prefix, { skip }) => {
    const { shell, start, status } = withRuntime(FILES)
    if (shell(`${prefix} true`).status !== 0) skip("needs root")
    start()
    expect([shell(`${prefix} ${LAUNCH}`), status().served]).toEqual([LAUNCHED, 0])
  })
})

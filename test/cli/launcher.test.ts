import { spawn } from "node:child_process"
import { once } from "node:events"
import { symlinkSync } from "node:fs"
import { expect, it } from "vitest"
import { describeWith } from "../support/programs.ts"
import { commands, REEVE, ROOT, sandbox } from "../support/sandbox.ts"

const oak = (...lines) => ({ "packages/oak/1/package.py": commands(...lines) })

it("runs the README's example", () => {
  const { stdout } = sandbox().reeve(["env", "--paths", `${ROOT}/examples/studio`, "sketch", "--", "sketch"])
  expect(stdout).toContain("canvas-1.4.0 brushes-3.2 sketch-1.0")
})

it("gives a program the launcher's pid, its signals and its descriptors", async () => {
  const { env } = sandbox()
  const code = 'trap "exit 42" TERM; echo $$ >&3; while :; do sleep 0.05; done'.replace("$$", "\\$\\$")
  const child = spawn(REEVE, ["env", "--", "sh", "-c", code], { env, stdio: ["ignore", "inherit", "inherit", "pipe"] })
  const [pid] = await once(child.stdio[3], "data")
  child.kill("SIGTERM")
  expect([Number(pid), await once(child, "exit")]).toEqual([child.pid, [42, null]])
})

it("passes on exported functions and Node's variables, without obeying them", () => {
  const { run } = sandbox()
  const script = `exec() { echo hijacked; }; greet() { echo hello; }; export -f greet; "$0" env -c 'greet; echo $NODE_OPTIONS; env | grep -c REEVE_'`
  expect(run("bash", ["-c", script, REEVE], { env: { NODE_OPTIONS: "--require=/missing" } }).stdout).toBe(
    "hello\n--require=/missing\n0\n"
  )
})

it("keeps Node's tuning from the program, which gets the caller's", () => {
  const { reeve } = sandbox()
  const args = ["env", "-c", "env | grep -E '^(GLIBC|UV)_' | sort"]
  expect(reeve(args).stdout).toBe("")
  const env = { GLIBC_TUNABLES: "glibc.malloc.perturb=1", UV_THREADPOOL_SIZE: "2" }
  expect(reeve(args, { env }).stdout).toBe("GLIBC_TUNABLES=glibc.malloc.perturb=1\nUV_THREADPOOL_SIZE=2\n")
})

it("starts through a link, a shim, and inside an environment whose PATH has a broken node", () => {
  const { run, reeve, home } = sandbox({
    ...oak('env.PATH.prepend("{root}")'),
    "packages/oak/1/node": "#!/bin/sh\nexit 9"
  })
  symlinkSync(REEVE, `${home}/linked`)
  reeve(["shims", "my tools"])
  expect(run("./linked", ["env", "oak", "--", "rez-env", "--", "printenv", "REZ_ENV_PROMPT"]).stdout).toBe(">>\n")
  expect(run("my tools/rez", ["env", "oak", "--", "reeve", "resolve", "oak"]).stdout).toBe("oak-1  ~/packages/oak/1\n")
})

it("keeps a repository's path as text", () => {
  const repository = 'it\'s $HOME `x` "é"'
  const { reeve } = sandbox({ [`${repository}/oak/1/package.py`]: commands('env.K = "{root}/$USER"') })
  expect(reeve(["env", "--paths", repository, "oak", "--", "printenv", "K"]).stdout).toBe(
    `~/${repository}/oak/1/artist\n`
  )
})

it("passes on an argument that is not UTF-8", () => {
  const script = String.raw`"$0" env -- printf '%s.' a $'\xe9' '$USER' | od -An -c`
  expect(sandbox().run("bash", ["-c", script, REEVE]).stdout.replace(/\s/g, "")).toBe("a.351.artist.")
})

it("ends quietly when its reader has gone", () => {
  expect(sandbox().run("bash", ["-c", '"$0" env -o - | true', REEVE]).stderr).toBe("")
})

it("launches with standard output closed", () => {
  expect(sandbox().run("bash", ["-c", '"$0" env -- touch made >&-; ls made', REEVE])).toMatchObject({
    stdout: "made\n",
    stderr: ""
  })
})

describeWith(["python3"], "when the launcher alone is ended", () =>
  it("stops a package's Python", () => {
    const { run } = sandbox(oak("import os", "os.system('echo $PPID >worker')", "while True: pass"))
    // The pipe stays open while reeve or its worker runs.
    const script = '{ "$0" env oak -- true & until [ -s worker ]; do sleep 0.05; done; kill $!; } 2>&1 | cat'
    expect(run("bash", ["-c", script, REEVE], { timeout: 20_000 })).toMatchObject({ status: 0, stdout: "" })
  })
)

for (const shell of ["bash", "sh"]) {
  const site = () =>
    sandbox({
      ...oak(
        'env.K = "package"',
        'alias("greet", "echo hello")',
        'alias("ls", "ls -d")',
        'source("{root}/own.sh")',
        'env.L.append("b")'
      ),
      "packages/oak/1/own.sh": "LOCAL=1",
      ".bashrc": "K=rc FROM=usual",
      "other.rc": "K=rc FROM=other"
    })
  const env = (args, options) => site().reeve(["env", "--shell", shell, "oak", ...args], options)

  describeWith([shell], `in ${shell}`, () => {
    it("runs a program, an alias, a line of code or standard input, and gives its status", () => {
      expect(env(["--", "A=$K", "printenv", "A"])).toEqual({ status: 0, stdout: "package\n", stderr: "" })
      expect(env(["--", "greet", "a  b"]).stdout).toBe("hello a  b\n")
      expect(env(["-c", "ls /; echo $LOCAL; exit 5"])).toMatchObject({ status: 5, stdout: "/\n1\n" })
      expect(env(["-s"], { input: "echo $K; exit 4" })).toMatchObject({ status: 4, stdout: "package\n" })
      expect([env(["--", "no-such-tool"]).status, env(["--", "./other.rc"]).status]).toEqual([127, 126])
    })
  })

  describeWith([shell, "python3"], `at a terminal in ${shell}`, () => {
    const TERMINAL = "import pty, sys; pty.spawn(sys.argv[1:])"
    const typedInto = (args, settings = {}) =>
      site().run("python3", ["-c", TERMINAL, REEVE, "env", "--shell", shell, "oak", ...args], {
        input: `echo "[$K \${FROM-none} $REZ_SHELL_INTERACTIVE]"; greet there; exit\n`,
        env: { ENV: "./.bashrc", ...settings }
      }).stdout

    it("shows the resolve and a marked prompt", () => {
      expect(typedInto([])).toMatch(/oak-1 +~\/packages\/oak\/1 +\(local\).*>.*\[rc usual 1\].*hello there/s)
    })

    it("reads the chosen start-up file, in the configured order", () => {
      expect(typedInto(["-q", "--rcfile", "other.rc"])).toContain("[rc other 1]")
      expect(typedInto(["-q", "--norc"])).toContain("[package none 1]")
      expect(typedInto(["-q"], { REZ_PACKAGE_COMMANDS_SOURCED_FIRST: "0" })).toContain("[package usual 1]")
    })
  })
}

import { readFileSync } from "node:fs"
import { expect, it } from "vitest"
import { describeWith } from "../support/programs.ts"
import { commands, REEVE, ROOT, sandbox } from "../support/sandbox.ts"

const AWKWARD = `it's "two  words" $HOME \`touch ran\` $(touch ran) !x \\ \\! =a ~ *;\nnext\\\nline 窯`
const RC = { bash: ".bashrc", zsh: ".zshrc", csh: ".cshrc", tcsh: ".tcshrc", fish: ".config/fish/config.fish" }
const setting = (shell, name, value) =>
  shell === "fish"
    ? `set -gx ${name} ${value}\n`
    : shell.endsWith("csh")
      ? `setenv ${name} ${value}\n`
      : `export ${name}=${value}\n`

const typing = (box, argv, input, env = {}) =>
  box.run("python3", [`${ROOT}/test/support/terminal.py`, ...argv], { input, env: { TERM: "xterm", ...env } }).stdout

const shellTests = (shell) => {
  const launch = (box, args, options) => box.reeve(["env", "--shell", shell, "odd", ...args], options)

  it("keeps literal values, paths and arguments as text", () => {
    const repository = "re po's $X !y"
    const box = sandbox({
      [`${repository}/odd/1/package.py`]: commands(
        `env.A = literal(${JSON.stringify(AWKWARD)})`,
        'env.A.append("z")',
        'env.R = "{root}/x"'
      )
    })
    const { stdout, stderr } = launch(box, [
      "--paths",
      `${box.home}/${repository}`,
      "--exact",
      "--",
      "sh",
      "-c",
      'printf "%s|" "$A" "$R" "$0" "$1"; ls | wc -l',
      AWKWARD,
      ""
    ])
    expect(stdout + stderr).toBe(`${AWKWARD}:z|~/${repository}/odd/1/x|${AWKWARD}||2\n`)
  })

  it("expands variables and substitutions, and an unset variable to nothing", () => {
    const box = sandbox({
      "packages/odd/1/package.py": commands(
        'env.A = "$OUTER:h/$ABSENT/`echo b`/$(echo c)"',
        'unsetenv("GONE")',
        'info("a\\\\nb $A")',
        'error("no")'
      )
    })
    expect(launch(box, ["--", "B=$A", "sh", "-c", "echo \\$B \\$GONE"], { env: { OUTER: "o  o", GONE: "1" } })).toEqual(
      {
        status: 0,
        stdout: "a\\nb o  o:h//b/c\no o:h//b/c\n",
        stderr: "no\n"
      }
    )
  })

  it("runs aliases and sourced scripts, and passes the status on", () => {
    const box = sandbox({
      "packages/odd/1/package.py": commands('alias("greet", "echo hello")', 'source("{root}/more")'),
      "packages/odd/1/more": setting(shell, "MORE", "yes")
    })
    expect(launch(box, ["--", "greet", "you"]).stdout).toBe("hello you\n")
    expect(launch(box, ["--", "sh", "-c", "exit 7"]).status).toBe(7)
    expect(launch(box, ["-c", "greet $MORE; exit 3"])).toMatchObject({ stdout: "hello yes\n", status: 3 })
    expect(launch(box, ["--stdin"], { input: "echo $MORE $HOME\nexit 4\n" })).toMatchObject({
      stdout: "yes ~\n",
      status: 4
    })
  })

  it("evaluates the one-line form of a context", () => {
    const box = sandbox({
      "packages/odd/1/package.py": commands(
        'env.A.append("$OUTER")',
        'env.A.append("b")',
        'alias("greet", "echo hello")'
      )
    })
    launch(box, ["-o", "a.rxt"])
    const { stdout } = box.reeve(["context", "a.rxt", "-i", "-f", shell, "-s", "eval"])
    expect(stdout.trim()).not.toContain("\n")
    expect(box.run(shell, ["-c", `${stdout.trim()}; printenv A`], { env: { OUTER: "a" } }).stdout).toBe("a:b\n")
  })

  // The launcher's tests cover an interactive sh, which has no start-up file of its own.
  if (!(shell in RC)) return
  it("is interactive, with the start-up file, another or none, in the configured order", () => {
    const box = sandbox({
      "packages/odd/1/package.py": commands('env.WINNER = "package"'),
      [RC[shell]]: setting(shell, "FROM", "usual") + setting(shell, "WINNER", "usual"),
      other: setting(shell, "FROM", "other") + setting(shell, "WINNER", "other")
    })
    const seen = (flags, env) => {
      const screen = typing(
        box,
        [REEVE, "env", "odd", "--shell", shell, ...flags],
        "printenv WINNER >seen; printenv FROM >>seen; exit\n",
        env
      )
      expect(screen).toContain("odd-1")
      expect(screen).toContain("MARK%")
      return readFileSync(`${box.home}/seen`, "utf8")
    }
    const env = { REZ_PLUGINS_JSON: JSON.stringify({ shell: { [shell]: { prompt: "MARK%" } } }) }
    expect(seen([], env)).toBe("usual\nusual\n")
    expect(seen([], { ...env, REZ_PACKAGE_COMMANDS_SOURCED_FIRST: "0" })).toBe("package\nusual\n")
    expect(seen(["--rcfile", "other"], env)).toBe("other\nother\n")
    expect(seen(["--norc"], env)).toBe("package\n")
  })
}

for (const shell of ["sh", "bash", "zsh", "csh", "tcsh", "fish"])
  describeWith([shell, "python3"], shell, () => shellTests(shell))

for (const shell of ["zsh", "tcsh", "fish"])
  describeWith([shell], `a call from ${shell}`, () =>
    it("takes that shell for the default", () => {
      const box = sandbox({ "packages/odd/1/package.py": commands('info("{system.shell}")') })
      expect(box.run(shell, ["-c", `${REEVE} env odd -c 'echo $REZ_CONTEXT_FILE'; true`]).stdout).toMatch(
        new RegExp(`^${shell}\n.*context\\.`)
      )
    })
  )

it("starts a shell in a group of its own, or in a terminal window", async () => {
  const box = sandbox({ "packages/odd/1/package.py": "", window: '#!/bin/sh\necho "$1" >title; shift; exec "$@"\n' })
  const { stdout, status } = box.reeve(["env", "--new-session", "-c", "echo $$ $(ps -o pgid= $$); exit 5"])
  expect([status, new Set(stdout.trim().split(/\s+/)).size]).toEqual([5, 1])
  const env = { REZ_TERMINAL_EMULATOR_COMMAND: `${box.home}/window -e` }
  expect(
    box.reeve(["env", "odd", "--detached", "-c", "echo $REZ_USED_RESOLVE $(cat title) >seen"], { env }).status
  ).toBe(0)
  await expect.poll(() => readFileSync(`${box.home}/seen`, "utf8"), { timeout: 20_000 }).toBe("odd-1 -e\n")
  expect(box.reeve(["env", "--detached"], { env: { REZ_TERMINAL_EMULATOR_COMMAND: "absent -e" } }).stderr).toContain(
    "terminal_emulator_command"
  )
})

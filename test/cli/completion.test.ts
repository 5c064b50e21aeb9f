import { readFileSync } from "node:fs"
import { expect, it } from "vitest"
import { describeWith } from "../support/programs.ts"
import { ROOT, sandbox } from "../support/sandbox.ts"
import { packages, world } from "../support/world.ts"

const SITE = packages({
  "ink-1.0": 'tools = ["blot"]',
  "ink-2.0": 'tools = ["blend"]',
  "pen-1": 'requires = ["ink-1"]\ntools = ["write"]'
})

const completer = (site) => async (line) =>
  (await site.reeve("_complete", ...line.split(" "))).stdout.split("\n").slice(0, -1).join(" ")

it.each([
  ["reeve -v reso", "resolve"],
  ["reeve repo cl", "clone"],
  ["reeve dev res", "rescan"],
  ["reeve complete z", "zsh"],
  ["vee up", "update upgrade"],
  ["vee e", "exec edit"],
  ["vee --home x st", "status"],
  ["vee --home st", ""],
  ["vee dev cl", "clone"],
  ["vee status --f", "--fetch"],
  ["vee config pack", ""],
  ["vee develop init in", ""],
  ["dev --ex", "--export"],
  ["dev tool --ex", ""],
  ["/opt/shims/rez-env p", "pen pen-1"],
  ["reeve env ink=", "ink==1.0 ink==2.0"],
  ["reeve env ink==2", "ink==2.0"],
  ["reeve env ~ink>=1", "~ink>=1.0"],
  ["reeve env ink-1+<2", "ink-1+<2.0"],
  ["reeve env nothing==", ""],
  ["reeve env --shell=z", "--shell=zsh"],
  ["reeve env -o p", ""],
  ["reeve rm -p ink-2", "ink-2.0"],
  ["reeve config local_p", "local_packages_path"],
  ["rez-config --explain local_p", "local_packages_path"],
  ["reeve config plugins.release_v", expect.stringMatching(/^plugins.release_vcs plugins.release_vcs\./)],
  ["reeve config plugins.release_vcs.check_", "plugins.release_vcs.check_tag"],
  ["reeve config nothing.", ""],
  ["reeve env ink -- ", "blend"],
  ["reeve env -vv pen -- ", "blot write"],
  ["rez-env ink --exclude ink-2 -- b", "blot"],
  ["reeve env pen ink-2 -- ", ""],
  ["reeve env pen -- write ", ""],
  ["reeve env -i - -- ", ""],
  ["reeve env --nope -- ", ""]
])("completes %j", async (line, expected) => {
  expect(await completer(world(SITE))(line)).toEqual(expected)
})

it("completes the tools of a saved context, patched or not", async () => {
  const site = world(SITE)
  await site.reeve("env", "ink-1", "-o", "/home/artist/a.rxt")
  expect(await completer(site)("reeve env -i ~/a.rxt -- ")).toBe("blot")
  expect(await completer(site)("reeve env -i ~/a.rxt --patch ink-2 -- ")).toBe("blend")
})

it("tracks no context for a completion", () => {
  const box = sandbox({ "packages/ink/1/package.py": 'tools = ["blot"]' })
  const env = { REZ_CONTEXT_TRACKING_HOST: "stdout" }
  expect(box.reeve(["_complete", "reeve", "env", "ink", "--", ""], { env }).stdout).toBe("blot\n")
})

const TYPED = [
  ["reeve resol\twalnut-1\t", "resolve walnut-12.5"],
  ["rez-env walnut==\t", "walnut==12.5"],
  ["rez env walnut==12\t-- cra\t", "env walnut==12.5 -- crack"],
  ["rez env 'walnut>=1\t", "env walnut>=12.5"],
  ["rez env --shell=z\t-i sav\t-- cra\t", "env --shell=zsh -i saved.rxt -- crack"],
  ["rez-config plugins.release_vcs.check_\t", "plugins.release_vcs.check_tag"],
  ["vee upg\t--dir\t", "upgrade --dirty"],
  ["dev --boot\t", "--bootstrap"]
]

describeWith(["zsh", "fish", "python3"], "at a prompt", () =>
  it.each([
    ["bash", ["--norc", "-i"], 'eval "$(reeve complete bash)"'],
    ["zsh", ["-f", "-i"], 'eval "$(reeve complete zsh)"'],
    ["fish", ["-i"], "reeve complete fish | source"]
  ])("completes in %s", { timeout: 120_000 }, (shell, flags, setUp) => {
    // Each program notes the line that it was given, and only completion reaches reeve.
    const note = '#!/bin/sh\necho "$*" >>"$HOME/seen"\n'
    const box = sandbox({
      "packages/walnut/12.5/package.py": 'tools = ["crack"]',
      ...Object.fromEntries(["rez", "rez-env", "rez-config", "vee", "dev"].map((name) => [`bin/${name}`, note])),
      "bin/reeve": note.replace("\n", `\ncase $1 in *complete) exec "${ROOT}/bin/reeve" "$@" ;; esac\n`)
    })
    box.reeve(["env", "walnut", "-o", "saved.rxt"])
    box.run("python3", [`${ROOT}/test/support/terminal.py`, shell, ...flags], {
      input: [setUp, ...TYPED.map(([keys]) => keys), "exit\n"].join("\n"),
      env: { TERM: "xterm", PATH: `${box.home}/bin:${box.env.PATH}` }
    })
    expect(readFileSync(`${box.home}/seen`, "utf8").trimEnd().split("\n")).toEqual(TYPED.map(([, line]) => line))
  })
)

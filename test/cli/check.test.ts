import { readdirSync } from "node:fs"
import { expect, it } from "vitest"
import { describeWith } from "../support/programs.ts"
import { commands, REEVE, ROOT, sandbox } from "../support/sandbox.ts"
import { pigeonholes } from "../support/solver.ts"

const SITE = {
  "packages/lang/2/package.py": commands('env.DIALECT = "two"'),
  "packages/lang/3/package.py": commands('env.DIALECT = "three"'),
  "packages/kit/1/package.py": 'variants = [["lang-2"], ["lang-3"]]',
  "shows.txt": "kit\n# Neither tool resolves this one.\ngone\n"
}

/** A stand-in for rez, which is reeve after the shell code `before`. */
const rezThat = (before) => ({
  "old/rez": `#!/bin/sh\n[ "$1" = --version ] && echo "Rez 3.4.0" && exit\n${before}\nexec "${REEVE}" "$@"\n`
})
const against = (box, ...args) => box.reeve(["check", "--against", "old", ...args])

it("passes a rez that agrees, with both times, and leaves no files", () => {
  const box = sandbox({ ...SITE, ...rezThat("") })
  box.write("shows.txt", "gone\n")
  expect(against(box, "--requests", "shows.txt")).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(
      /^Compared 1 request with rez 3.4.0: none differs, and 1 fails in both.\n.*rez [\d.]+ s, reeve [\d.]+ s/
    )
  })
  expect(readdirSync(`${box.home}/tmp`)).toEqual([])
})

it("reports the packages, variants and variables in which a rez differs", () => {
  const box = sandbox({ ...SITE, ...rezThat('[ "$1" = env ] && set -- "$@" --exclude lang-3') })
  const { status, stdout } = against(box, "--requests", "shows.txt")
  expect(status).toBe(1)
  for (const line of [
    "version of lang: 2 in rez, 3 in reeve",
    "variant of kit: 0 in rez, 1 in reeve",
    "$DIALECT: two in rez, three in reeve",
    "1 differs, and 1 fails in both"
  ])
    expect(stdout).toContain(line)
})

it.each([
  ["echo Traceback >&2; exit 1", [], "crashed"],
  ["exec sleep 60", ["--time-limit", "1"], "timed-out"]
])("does not take `%s` for a failed resolve", (code, args, status) => {
  const { stdout } = against(sandbox({ ...SITE, ...rezThat(code) }), "lang", "--json", ...args)
  expect(JSON.parse(stdout)).toMatchObject({
    different: 1,
    requests: [{ request: ["lang"], rez: { status }, differences: [{ kind: "outcome" }] }]
  })
})

it.each([
  [REEVE, "is reeve or one of its shims"],
  ["/bin/true", "does not name a version of rez"]
])("refuses to compare with %s", (program, message) => {
  expect(sandbox(SITE).reeve(["check", "--against", program])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(message)
  })
})

it("leaves a variant undecided at --time-limit, and goes on", () => {
  const { repository, request } = pigeonholes(16)
  const files = Object.entries({ ...repository, "show-1": request.join(" "), "show-2": "gone" }).map(
    ([name, needs]) => [
      `packages/${name.replace("-", "/")}/package.py`,
      `requires = ${JSON.stringify(needs.split(" ").filter(Boolean))}`
    ]
  )
  const { stdout } = sandbox(Object.fromEntries(files)).reeve([
    "check",
    "show",
    "--all",
    "--json",
    "--time-limit",
    "0.5"
  ])
  expect(JSON.parse(stdout)).toMatchObject({ undecided: [{ package: "show-1" }], broken: [{ package: "show-2" }] })
})

describeWith(["python3"], "with Python", () => {
  it("shows progress on a terminal", () => {
    const box = sandbox({ ...SITE, ...rezThat("sleep 0.3") })
    const argv = [`${ROOT}/test/support/terminal.py`, REEVE, "check", "lang", "--against", "old"]
    expect(box.run("python3", argv, { input: "", env: { TERM: "xterm" } }).stdout).toContain(
      "comparing requests: 0 of 1"
    )
  })

  it("passes a package whose late requires work only beside another request", () => {
    const late = (name) =>
      `@late()\ndef requires():\n    return [] if in_context() and "${name}" in request else ["gone"]\n`
    const box = sandbox({
      ...SITE,
      "packages/picky/1/package.py": late("kit"),
      "packages/lost/1/package.py": late("absent")
    })
    expect(JSON.parse(box.reeve(["check", "--json"]).stdout).broken.map(({ name }) => name)).toEqual(["lost"])
  })
})

import { existsSync, readdirSync } from "node:fs"
import { homedir } from "node:os"
import { setImmediate } from "node:timers/promises"
import { beforeEach, expect, it } from "vitest"
import { describeWith } from "../support/programs.ts"
import { ROOT, sandbox } from "../support/sandbox.ts"

const PYENV = `${process.env.PYENV_ROOT ?? `${homedir()}/.pyenv`}/versions`
const PYTHONS = [
  "/usr/bin/python3",
  ...(existsSync(PYENV) ? readdirSync(PYENV) : [])
    .filter((version) => Number(/^3\.(\d+)\./.exec(version)?.[1]) >= 7)
    .map((version) => `${PYENV}/${version}/bin/python`)
]

const project = (name, ...fields) => {
  const info = `${name}/${name}-1.0.dist-info`
  return {
    [`${name}/${name}.py`]: `def main(): print("${name} ran")`,
    [`${info}/METADATA`]: ["Metadata-Version: 2.1", `Name: ${name}`, "Version: 1.0", ...fields, ""].join("\n"),
    [`${info}/WHEEL`]: "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
    [`${info}/entry_points.txt`]: `[console_scripts]\n${name}-run = ${name}:main\n`,
    [`${info}/RECORD`]: `${name}.py,,\n${name}-1.0.dist-info/RECORD,,\n`
  }
}

const withWheels = (python, files) => {
  const { run, env, home } = sandbox(files)
  const offline = { PIP_NO_INDEX: "1", PIP_FIND_LINKS: home, PIP_DISABLE_PIP_VERSION_CHECK: "1" }
  const sh = (code) => run("bash", ["-ec", code], { env: { ...offline, PATH: `${ROOT}/bin:${env.PATH}` } })
  sh(`for info in */*.dist-info; do (cd \${info%/*}; ${python} -m zipfile -c ../\${info%/*}-1.0-py3-none-any.whl *); done
    for name in platform arch os; do reeve bind $name; done; reeve bind python --exe ${python}`)
  return sh
}

// These tests block, and vitest gives up on a worker that has not answered it for a minute.
beforeEach(() => setImmediate().then(() => setImmediate()))

describeWith(["/usr/bin/pip3"], "reeve pip", () => {
  it.each(PYTHONS)(
    "keeps tools, and follows an extra that an extra asks for, with %s",
    (python) => {
      const sh = withWheels(python, {
        ...project("yarn"),
        ...project("reel", "Provides-Extra: full", 'Requires-Dist: yarn; extra == "full"'),
        ...project("loom", "Provides-Extra: all", 'Requires-Dist: reel[full]; extra == "all"'),
        ...project("mill", "Requires-Dist: loom[all]")
      })
      expect(sh("reeve pip -i mill >&2; reeve env mill -- yarn-run")).toMatchObject({ stdout: "yarn ran\n" })
    },
    60_000
  )

  it("spells a dependency that pip left out as the repository does", () => {
    const sh = withWheels("/usr/bin/python3", {
      ...project("mill", "Requires-Dist: yarn-kit"),
      "packages/Yarn_Kit/1/package.py": ""
    })
    const script = "reeve pip -i mill --extra --no-deps >&2; reeve env mill -- printenv REZ_YARN_KIT_VERSION"
    expect(sh(script)).toMatchObject({ stdout: "1\n" })
  })
})

import { expect, it } from "vitest"
import { commands, sandbox } from "../support/sandbox.ts"

const inPackages = (definitions) =>
  Object.fromEntries(Object.entries(definitions).map(([name, text]) => [`packages/${name}/1/package.py`, text]))

it("finds what would fail in the functions of packages", () => {
  const { reeve } = sandbox({
    ...inPackages({
      alias: `import rez.system as s\n${commands("env.A = s.no_such_name")}`,
      deep: '@include("shared")\ndef commands():\n    pass',
      imports: commands("from rez.utils.no_such_helper import tint"),
      includes: '@include("absent")\ndef commands():\n    pass',
      returns: commands("return"),
      string: 'commands = "env.A = = 1"',
      syntax: commands("env.A = = 1")
    }),
    "packages/deep/1/.rez/include/shared.py": "def f():\n    import rez.no_such_module"
  })
  expect(reeve(["search", "--errors", "-t", "family"]).stdout.trim().split("\n")).toEqual(
    [
      /^alias-1: .*line 3: reeve does not offer rez.system.no_such_name$/,
      /^deep-1: .*shared.py, line 2: reeve does not offer rez.no_such_module$/,
      /^imports-1: .*line 2: reeve does not offer rez.utils.no_such_helper$/,
      /^includes-1: .*absent.py, which does not exist$/,
      /^returns-1: .*line 2: SyntaxError/,
      /^string-1: .*SyntaxError/,
      /^syntax-1: .*line 2: SyntaxError/
    ].map((pattern) => expect.stringMatching(pattern))
  )
})

it("says when all packages are well, and runs none of their functions", () => {
  const { reeve } = sandbox(
    inPackages({
      guarded: commands("try:", "    import rez.no_such_module", "except ImportError:", "    pass"),
      offered: commands("from rez.config import config", "print(config.packages_path)", "raise SystemExit(3)")
    })
  )
  expect(reeve(["search", "--errors"])).toMatchObject({
    status: 0,
    stdout: "",
    stderr: "no errors found: 2 checked, with their functions\n"
  })
  expect(reeve(["search", "--errors", "guarded"]).status).toBe(1)
})

const check = (text, env = {}) => sandbox({ ".rezconfig.py": text }).reeve(["config", "--check"], { env })

it("says when the settings are well", () => {
  expect(
    check("from __future__ import annotations\nquiet = False", { REZ_INK_ROOT: "/ink", REZ_ENV_PROMPT: ">" })
  ).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("no problems found")
  })
})

it.each([
  [
    "def _helper():\n    from rez.no_such_module import x",
    {},
    1,
    "line 2: code: reeve does not offer rez.no_such_module"
  ],
  ["def packages_path():\n    return []", {}, 1, "packages_path: A function"],
  ['plugins = {"shell": {"pwsh": {"prompt": ">"}}}', {}, 0, "plugins.shell.pwsh: No effect"],
  ['package_orderers = [{"type": "sorted", "descending": True, "pakages": []}]', {}, 0, "package_orderers[0].pakages"],
  ["", { REZ_PACKAGE_PATH: "/a" }, 0, "Did you mean packages_path?"],
  ["", { REZ_QUIET: "0", REZ_QUIET_JSON: "true" }, 0, "$REZ_QUIET wins"],
  ["", { REZ_PLUGINS_JSON: '{"shel": {}}' }, 1, "Did you mean plugins.shell?"],
  ["", { REZ_CONFIG_FILE: "/no/such/settings.py" }, 0, "No such file"]
])("reports in settings %j and variables %j what is passed over", (text, env, status, said) => {
  expect(check(text, env)).toMatchObject({ status, stdout: expect.stringContaining(said) })
})

it("gives this.config the package's own settings", () => {
  const own = 'config = {"release_packages_path": "/own"}'
  const { reeve } = sandbox(inPackages({ ink: `${own}\n${commands("env.A = this.config.release_packages_path")}` }))
  expect(reeve(["env", "ink", "--", "printenv", "A"]).stdout).toBe("/own\n")
})

it.each([
  ["env -o a.rxt --detached", "--detached has no effect with -o"],
  ["search -t family --latest", "--latest has no effect on families"],
  ["test ink --list --dry-run", "--dry-run has no effect with --list"],
  ["view ink --json -f py", "--format has no effect with --json"],
  ["suite --list -c any", "--context has no effect"],
  ["interpret -c pass -f table -s eval", "--style has no effect"],
  ["status broken", "package.py, line 1"]
])("does not pass over anything in reeve %s", (line, said) => {
  const { reeve } = sandbox(inPackages({ ink: 'tests = {"unit": "true"}', broken: "name = = 1" }))
  expect(reeve(line.split(" ")).stderr).toContain(said)
})

it("warns a build of a mistyped key in the package's config", () => {
  const { reeve } = sandbox({
    "package.py": 'name = "ink"\nbuild_command = False\nconfig = {"release_package_path": "/own"}'
  })
  expect(reeve(["build"]).stderr).toMatch(/config.release_package_path: .*Did you mean release_packages_path/)
})

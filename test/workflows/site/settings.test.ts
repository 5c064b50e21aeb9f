import { readdirSync, readFileSync } from "node:fs"
import { expect, it } from "vitest"
import { IDLE_SETTINGS } from "../../../src/domain/config/groups/idle.ts"
import { SETTING_NAMES } from "../../../src/domain/config/table.ts"
import { commands, ROOT, sandbox } from "../../support/sandbox.ts"
import { packages, world } from "../../support/world.ts"

const HOME_FILE = "/home/artist/.rezconfig"

it("reads every setting somewhere, or lists it as having no effect", () => {
  const code = ["src", "runtime"]
    .flatMap((top) => readdirSync(`${ROOT}/${top}`, { recursive: true }).map((path) => `${ROOT}/${top}/${path}`))
    .filter((path) => /\.(?:ts|py)$/.test(path) && !/config\/(?:table|groups)/.test(path))
    .map((path) => readFileSync(path, "utf8"))
    .join("\n")
  // These families are read through a computed name.
  const spelling = (name) =>
    name
      .replace(/^\w+(?=_(?:fore|back|styles)$)/, "\\{role\\}")
      .replace(/^memcached_\w+(?=_min_compress_len)/, "memcached_\\$\\{kind\\}")
      .replace(/^default_(?:cachable|relocatable)/, "default_\\$\\{property\\}")
  const unread = SETTING_NAMES.filter((name) => !new RegExp(`(?<!\\w)${spelling(name)}(?!\\w)`).test(code))
  expect(unread.filter((name) => !(name in IDLE_SETTINGS))).toEqual([])
})

it("explains a setting layer by layer", async () => {
  const { reeve } = world(
    { "/site.py": '\nparent_variables = ["A"]', [HOME_FILE]: "parent_variables: [B]" },
    { environment: { REZ_CONFIG_FILE: "/site.py", REZ_PARENT_VARIABLES: "C" } }
  )
  expect((await reeve("config", "--explain", "parent_variables")).stdout.replace(/ {2,}/g, "|")).toBe(
    "default|[]\n/site.py, line 2|['A']\n/home/artist/.rezconfig, line 1|['B']\n$REZ_PARENT_VARIABLES|['C']\nin force|['C']\n"
  )
  expect((await reeve("config", "--source-list")).stdout).toBe(`/site.py\n${HOME_FILE}\n`)
  expect((await reeve("config", "pakages_path")).stderr).toContain("did you mean packages_path?")
})

it("finds mistyped keys, and reports unknown and idle ones without failing", async () => {
  const check = (text) => world({ [HOME_FILE]: text }).reeve("config", "--check")
  const mistyped = await check("quiet: false\npackage_path: []\nplugins: {shell: {bash: {promt: x}}}")
  expect(mistyped.status).toBe(1)
  expect(mistyped.stdout).toMatch(/line 2: package_path: .*packages_path.*\n.*plugins.shell.bash.prompt/)
  expect(await check("studio_root: x\nuse_pyqt: true")).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/studio_root.*\n.*use_pyqt: No effect/)
  })
})

it("fails on a missing DelayLoad file only where its setting is used", () => {
  const { reeve } = sandbox({ ".rezconfig.py": 'tmpdir = DelayLoad("~/absent.yaml")' })
  expect(reeve(["resolve"]).status).toBe(0)
  expect(reeve(["env", "--", "true"])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^error: cannot read ~\/absent.yaml.*\nhint: check/)
  })
})

it.each([["check"], ["search --no-warnings"], ["interpret -c env.A.append('b');env.A.append('c')"]])(
  "does not take an unreadable setting for an unset one in %s",
  (command) => {
    const unread = ["packages_path", "env_var_separators", "package_filter"]
    const { reeve } = sandbox({
      ".rezconfig.py": unread.map((name) => `${name} = DelayLoad("~/absent.yaml")\n`).join("")
    })
    expect(reeve(command.split(" ")).stderr).toMatch(/^error: cannot read ~\/absent.yaml/)
  }
)

it("lets two packages set one variable only as the settings say", () => {
  const { reeve } = sandbox({
    "packages/first/1/package.py": commands('env.K = "first"', 'env.K = "again"'),
    "packages/setter/1/package.py": commands('env.K = "setter"'),
    "packages/resetter/1/package.py": commands('resetenv("K", "resetter")'),
    "packages/stranger/1/package.py": commands('env.K.reset("stranger", friends=["setter"])')
  })
  const launch = (request, env = {}) => {
    const { stdout, stderr } = reeve(["env", ...request.split(" "), "--", "printenv", "K"], {
      env: { REZ_ERROR_ON_VARIABLE_CONFLICT: "1", ...env }
    })
    return (stdout + stderr).split("\n")[0]
  }
  expect(launch("first setter")).toBe(
    "error: ~/packages/setter/1/package.py, line 2: setter-1 sets K, which first-1 has set already"
  )
  expect(launch("first resetter")).toBe("resetter")
  expect(launch("setter stranger")).toBe("stranger")
  expect(launch("first stranger")).toContain("stranger-1 sets K")
  for (const env of [
    { REZ_RESETTING_VARIABLES: "K" },
    { REZ_ALL_RESETTING_VARIABLES: "1" },
    { REZ_ERROR_ON_VARIABLE_CONFLICT: "0" }
  ])
    expect(launch("first setter", env)).toBe("setter")
})

it.each([
  ["REZ_DEBUG_FILE_LOADS", "debug: read /site/kiln/1/package.py"],
  ["REZ_DEBUG_RESOURCES", "debug: listing kiln"],
  ["REZ_DEBUG_PACKAGE_EXCLUSIONS", "debug: kiln-2 is hidden by"],
  ["REZ_DEBUG_SHELL_STARTUP", "launch.sh:"],
  ["REZ_WARN_UNTIMESTAMPED", "warning: kiln-1 has no timestamp"],
  ["REZ_WARN_SHELL_STARTUP", "--stdin is overridden"],
  ["REZ_WARN_ALL", "has no timestamp"]
])("%s prints its lines, unless all such are turned off", async (name, line) => {
  const printed = async (environment) =>
    (
      await world(packages({ "kiln-1": "", "kiln-2": "" }), { environment }).reeve(
        "env",
        "kiln",
        "--exclude",
        "kiln-2",
        "-s",
        "-c",
        ":"
      )
    ).stderr
  expect(await printed({ [name]: "1" })).toContain(line)
  expect(await printed({ [name]: "1", REZ_WARN_NONE: "1", REZ_DEBUG_NONE: "1" })).toBe("")
})

it("colours a terminal, or anything by force, as the settings say", async () => {
  const failure = async (environment, host = {}) =>
    (await world({}, { environment, host }).reeve("view", "absent")).stderr
  const terminal = { stderrIsTerminal: () => true }
  expect(await failure({ REZ_COLOR_ENABLED: "force", REZ_ERROR_BACK: "blue" })).toContain("\x1b[31m\x1b[44merror: ")
  expect(await failure({}, terminal)).toContain("\x1b[31m")
  for (const plain of [
    await failure({}),
    await failure({ NO_COLOR: "1" }, terminal),
    await failure({ REZ_COLOR_ENABLED: "0" }, terminal)
  ])
    expect(plain).toMatch(/^error: /)
})

it("shows Python's traceback only without catch_rex_errors", () => {
  const { reeve } = sandbox({ "packages/kiln/1/package.py": commands("1 / 0") })
  expect(reeve(["env", "kiln", "-c", ":"]).stderr).not.toContain("Traceback")
  expect(reeve(["env", "kiln", "-c", ":"], { env: { REZ_CATCH_REX_ERRORS: "0" } }).stderr).toContain("Traceback")
})

it("expands a lone ~ and ~USER/, and leaves a weak request that has a user's name", async () => {
  const { reeve } = world({
    [HOME_FILE]: 'implicit_packages: ["~artist"]\ntmpdir: "~artist/a"\neditor: "ed ~/a ~ b~ c:~/d"'
  })
  const shown = async (key) => (await reeve("config", "--json", key)).stdout.trim()
  expect(await shown("implicit_packages")).toBe('["~artist"]')
  expect(await shown("tmpdir")).toBe("/home/artist/a")
  expect(await shown("editor")).toBe("ed /home/artist/a /home/artist b~ c:/home/artist/d")
})

it.each([
  ["pip_extra_args: null", "[]"],
  ["platform_map: null", "{}"],
  ["package_cache_max_variant_days: -1", "-1"],
  ["error_fore: ''", ""],
  ["editor: '{{system.os}} {system.variant}'", "{system.os} platform-linux arch-x86_64 os-rocky-9.4"]
])("takes %s, as rez does", async (line, shown) => {
  const { stdout, status } = await world({ [HOME_FILE]: line }).reeve("config", "--json", line.split(":")[0])
  expect([status, stdout.trim()]).toEqual([0, shown])
})

it.each([
  ["packages_path: 3", "expected a list of strings, but found 3"],
  ["package_filter: 3", "expected a dict, a list or null, but found 3"],
  ["package_orderers: [3]", "at 0: expected a dict, but found 3"],
  ["variant_select_mode: x", 'expected "version_priority" or "intersection_priority", but found "x"']
])("says in plain words what is wrong with %s", async (line, words) => {
  const { reeve } = world({ [HOME_FILE]: line }, { environment: { REZ_PACKAGES_PATH: undefined } })
  expect((await reeve("config")).stderr).toContain(`${HOME_FILE}, line 1: ${line.split(":")[0]}: ${words}\n`)
})

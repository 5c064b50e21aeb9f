import { readFileSync } from "node:fs"
import { Effect } from "effect"
import { expect, it } from "vitest"
import { SETTINGS } from "../../../src/domain/config/table.ts"
import { loadSite } from "../../../src/workflows/site/settings/loadSite.ts"
import { ROOT } from "../../support/sandbox.ts"
import { world } from "../../support/world.ts"

const siteOf = (files, environment, others) => world(files, { environment, ...others }).provide(Effect.merge(loadSite))
const HOME_FILE = "/home/artist/.rezconfig"

it("layers the named files, the home file and the variables, and merges dicts", async () => {
  const { settings } = await siteOf(
    {
      "/shot/a.py": 'tmpdir = "a"\ndefault_shell = "a"\nenv_var_separators = {"A": ","}',
      "/shot/a.yaml": "quiet: true",
      "/shot/b": "default_shell: b\ncontext_tmpdir: b\nunknown: 1",
      [HOME_FILE]: "context_tmpdir: home\nset_prompt: false\nplugins: {shell: {sh: {prompt: '@'}}}"
    },
    {
      REZ_CONFIG_FILE: "a.yaml:b",
      REZ_SET_PROMPT: "Yes",
      REZ_PARENT_VARIABLES: "A, B",
      REZ_PARENT_VARIABLES_JSON: "[]"
    }
  )
  expect(settings).toMatchObject({
    quiet: false,
    tmpdir: "a",
    default_shell: "b",
    context_tmpdir: "home",
    set_prompt: true,
    parent_variables: ["A", "B"],
    env_var_separators: { A: ",", CMAKE_MODULE_PATH: ";" },
    plugins: { shell: { sh: { prompt: "@" }, bash: { prompt: ">" } } }
  })
})

it("skips the home file on request", async () => {
  expect((await siteOf({ [HOME_FILE]: "quiet: true" }, { REZ_DISABLE_HOME_CONFIG: "1" })).settings.quiet).toBe(false)
})

it("expands variables, the home folder and the mapped system", async () => {
  const { settings } = await siteOf(
    { [`${HOME_FILE}.py`]: 'platform_map = {"os": {r"rocky-(\\d+).*": r"el-\\1"}}' },
    { SHOW: "s", REZ_PACKAGES_PATH: "~/a::/$SHOW/$NOPE:/{system.os}/{system.domain}/{other}" }
  )
  expect(settings.packages_path).toEqual(["/home/artist/a", "/s/$NOPE", "/el-9/studio.example/{other}"])
  expect(settings.implicit_packages).toEqual(["~platform==linux", "~arch==x86_64", "~os==el-9"])
})

it("names the system as lsb_release does, and asks it again only when it changes", async () => {
  let calls = 0
  const programs = { "/bin/lsb_release": () => ({ stdout: `Distributor ID:\tRocky Linux\nRelease:\t9.${++calls}\n` }) }
  const { provide, disk } = world({ "/bin/lsb_release": { program: "" } }, { programs })
  const os = async () => (await provide(loadSite)).system.os
  expect([await os(), await os()]).toEqual(["Rocky_Linux-9.1", "Rocky_Linux-9.1"])
  disk.put("/etc/os-release", "upgraded", 1)
  expect(await os()).toBe("Rocky_Linux-9.2")
})

it.each([
  [{ [HOME_FILE]: "\npackages_path: /one" }, { REZ_PACKAGES_PATH: undefined }, `${HOME_FILE}, line 2: packages_path`],
  [{ [HOME_FILE]: "implicit_packages: [a b]" }, {}, '"a b" is not a valid package request'],
  [{ [HOME_FILE]: "package_orderers: [{type: sorted}]" }, {}, "descending"],
  [{ [`${HOME_FILE}.py`]: "\nimport os" }, {}, `${HOME_FILE}.py, line 2: this needs Python`],
  [{}, { REZ_QUIET: "maybe" }, 'REZ_QUIET="maybe"'],
  [{}, { REZ_VARIANT_SELECT_MODE: "newest" }, "variant_select_mode"],
  [{}, { REZ_PACKAGE_FILTER_JSON: "{" }, "not JSON"],
  [{}, { REZ_PACKAGE_FILTER_JSON: '{"excludes": "fuzzy(a)"}' }, "fuzzy"]
])("refuses %j %j", async (files, environment, words) => {
  expect((await siteOf(files, environment)).message).toContain(words)
})

it("warns of a missing settings file, and not of plugin_path", async () => {
  const { reeve } = world({ [HOME_FILE]: "plugin_path: [x]" }, { environment: { REZ_CONFIG_FILE: "/typo" } })
  expect((await reeve("resolve")).stderr).toBe("warning: REZ_CONFIG_FILE names /typo, which does not exist\n")
})

it("documents every setting as the table describes it", async () => {
  const rows = Object.entries(SETTINGS).map(([name, setting]) => {
    const fallback = name === "plugins" ? "" : `\`${JSON.stringify(setting.default)}\``
    return `| \`${name}\` | ${setting.form} | ${fallback} | ${setting.description} |\n`
  })
  const path = `${ROOT}/docs/settings.md`
  const [before, after] = readFileSync(path, "utf8").split(/(?<=\| Default \| Meaning \|\n.*\n)(?:\|.*\n)+/)
  expect(after).toContain("## Filters")
  // `npx vitest run -u` rewrites the rows.
  await expect(before + rows.join("") + after).toMatchFileSnapshot(path)
})

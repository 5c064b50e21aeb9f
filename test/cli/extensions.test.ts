import { utimesSync } from "node:fs"
import { expect, it } from "vitest"
import { commands, sandbox } from "../support/sandbox.ts"

const SITE = {
  "packages/lang/3/package.py": "",
  "packages/app/1/package.py": 'provides = ["lang-2.7"]\noptional_requires = ["theme"]',
  "packages/plug/1/package.py": `requires = ["lang"]\n${commands('env.DIALECT = "{resolve.lang.version}"')}`
}
const ON = { env: { REZ_SOLVER_EXTENSIONS: "1" } }
const SHOW = ["printenv", "REZ_USED_RESOLVE", "DIALECT"]

it("never launches a cached resolve that the setting or a release has outdated", () => {
  const { home, reeve, run, write } = sandbox(SITE)
  // Only files that have stopped changing are trusted to a cache.
  for (const path of run("find", ["packages"]).stdout.trim().split("\n")) utimesSync(`${home}/${path}`, 1e9, 1e9)
  const launched = (options) => reeve(["env", "--no-implicit", "plug", "app", "--", ...SHOW], options).stdout
  for (const _ of [1, 2]) {
    expect(launched(ON)).toBe("app-1 plug-1\n2.7\n")
    expect(launched()).toBe("lang-3 plug-1 app-1\n3\n")
  }
  write("packages/theme/1/package.yaml", "name: theme\nversion: '1'")
  expect(launched(ON)).toBe("theme-1 app-1 plug-1\n2.7\n")
  write("packages/app/2/package.yaml", "name: app\nversion: '2'\nprovides: [lang-2.9]")
  expect(launched(ON)).toBe("app-2 plug-1\n2.9\n")
})

it("keeps what was provided in a bundle, where the setting is off", () => {
  const { reeve } = sandbox(SITE)
  reeve(["env", "--no-implicit", "plug", "app", "-o", "saved.rxt"], ON)
  reeve(["bundle", "saved.rxt", "bundle"])
  expect(reeve(["env", "-i", "bundle/context.rxt", "--", ...SHOW, "REZ_LANG_PROVIDED_BY"]).stdout).toBe(
    "app-1 plug-1\n2.7\napp-1\n"
  )
})

import { cpSync } from "node:fs"
import { expect, it } from "vitest"
import { ROOT, sandbox } from "./support/sandbox.ts"

it.each([
  ["domain", "node:fs", false],
  ["domain", "effect/Effect", false],
  ["domain", "../services/Fs.ts", false],
  ["domain", "effect/Either", true],
  ["services", "node:fs", false],
  ["services", "../layers/live/Fs.ts", false],
  ["layers", "../cli/run.ts", false],
  ["layers", "node:fs", true],
  ["cli", "node:fs", false]
])("the lint says that src/%s importing %s is allowed: %s", (folder, module, allowed) => {
  const { home, run } = sandbox({ [`src/${folder}/a.ts`]: `import { a } from "${module}"\n\nexport const b = a\n` })
  cpSync(`${ROOT}/biome.json`, `${home}/biome.json`)
  expect(run(`${ROOT}/node_modules/.bin/biome`, ["lint", "--vcs-enabled=false", "src"]).status === 0).toBe(allowed)
})

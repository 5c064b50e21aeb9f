import { cpSync } from "node:fs"
import { expect, it } from "vitest"
import { ROOT, sandbox } from "./support/sandbox.ts"

it.each([
  ["domain", "node:fs", false],
  ["domain", "effect/Effect", false],
  ["domain", "effect/Either", true],
  ["services", "node:fs", false],
  ["workflows/site", "node:fs", false],
  ["layers", "node:fs", true],
  ["cli", "node:fs", false]
])("the lint says that src/%s importing %s is allowed: %s", (folder, module, allowed) => {
  const { home, run } = sandbox({ [`src/${folder}/a.ts`]: `import { a } from "${module}"\n\nexport const b = a\n` })
  cpSync(`${ROOT}/biome.json`, `${home}/biome.json`)
  expect(run(`${ROOT}/node_modules/.bin/biome`, ["lint", "--vcs-enabled=false", "src"]).status === 0).toBe(allowed)
})

it("the lint names each import that runs the wrong way, and each circle of values", () => {
  const { run } = sandbox({
    "src/domain/a/a.ts": 'import { b } from "../b/b.ts"\nimport type { Fs } from "../../services/Fs.ts"',
    "src/domain/b/b.ts": 'export { c } from "../c/c.ts"\nimport { type D } from "../d/d.ts"',
    "src/domain/c/c.ts": 'import { a } from "../a/a.ts"',
    "src/domain/d/d.ts": 'import { b } from "../b/b.ts"',
    "src/services/files/read.ts": "",
    "src/workflows/site/a.ts": 'import { a } from "../support/a.ts"\nimport { b } from "../resolving/b.ts"',
    "src/layers/a.ts": 'import { a } from "../workflows/site/a.ts"\nimport { run } from "../cli/run.ts"'
  })
  const { status, stderr } = run(process.execPath, [`${ROOT}/scripts/check-imports.mjs`])
  expect([
    status,
    ...stderr
      .split(/^error: /m)
      .filter(Boolean)
      .sort()
  ]).toEqual([
    1,
    "domain/a/a.ts may not import services/Fs.ts\n",
    `folders import each other:
  domain/a/a.ts imports domain/b/b.ts
  domain/b/b.ts imports domain/c/c.ts
  domain/c/c.ts imports domain/a/a.ts\n`,
    "layers/a.ts may not import cli/run.ts\n",
    "services/files/read.ts: services holds only tags, and no folders\n",
    "workflows/site/a.ts may not import workflows/resolving/b.ts\n"
  ])
})

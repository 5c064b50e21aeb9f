// Fails if a part of src imports one that it may not, or if folders import values from each other in a circle.
// docs/architecture.md gives the reasons.
import { readdirSync, readFileSync } from "node:fs"
import { dirname, join } from "node:path"
import ts from "typescript"

const WINGS = ["support", "site", "resolving", "launching", "inspecting", "publishing", "homes"].map(
  (wing) => `workflows/${wing}`
)

/** What each part may import besides itself. Types count too. The ways in, `api` and `cli`, may import anything. */
const ALLOWED = {
  domain: [],
  services: ["domain"],
  page: ["domain"],
  ...Object.fromEntries(WINGS.map((wing, i) => [wing, ["domain", "services", ...WINGS.slice(0, i)]])),
  layers: ["domain", "services", "workflows/support", "workflows/site"]
}

const partOf = (file) => /^(?:workflows\/)?[^/]+/.exec(file)[0]

const isTypeOnly = ({ isTypeOnly, importClause, exportClause }) => {
  const names = (importClause?.namedBindings ?? exportClause)?.elements
  return isTypeOnly || importClause?.isTypeOnly || (!importClause?.name && names?.every((name) => name.isTypeOnly))
}

const importsOf = (top, file) =>
  ts
    .createSourceFile(file, readFileSync(join(top, file), "utf8"), ts.ScriptTarget.Latest)
    .statements.filter(({ moduleSpecifier }) => moduleSpecifier?.text.startsWith("."))
    .map((node) => ({ from: file, to: join(dirname(file), node.moduleSpecifier.text), isValue: !isTypeOnly(node) }))

const misplaced = (file) => {
  if (/^services\/.*\//.test(file)) return `${file}: services holds only tags, and no folders`
  return file.startsWith("workflows/") && !WINGS.includes(partOf(file)) ? `${file} is in none of the wings` : []
}

/** The shortest chain of imports that leads from a folder back to it. */
const circleThrough = (start, byFolder) => {
  const chains = new Map([[start, []]])
  for (const [folder, chain] of chains)
    for (const step of byFolder.get(folder) ?? []) {
      if (dirname(step.to) === start) return [...chain, step]
      if (!chains.has(dirname(step.to))) chains.set(dirname(step.to), [...chain, step])
    }
}

const circlesIn = (imports) => {
  const byFolder = new Map()
  for (const step of imports.filter(({ from, to, isValue }) => isValue && dirname(from) !== dirname(to)))
    byFolder.set(dirname(step.from), [...(byFolder.get(dirname(step.from)) ?? []), step])
  const circles = [...byFolder.keys()].map((folder) => circleThrough(folder, byFolder)).filter(Boolean)
  const lines = (circle) => circle.map(({ from, to }) => `\n  ${from} imports ${to}`).sort()
  return [...new Set(circles.map((circle) => `folders import each other:${lines(circle).join("")}`))]
}

const top = process.argv[2] ?? "src"
const files = readdirSync(top, { recursive: true }).filter((file) => /\.tsx?$/.test(file))
const imports = files.flatMap((file) => importsOf(top, file))
const problems = [
  ...files.flatMap(misplaced),
  ...imports
    .filter(({ from, to }) => partOf(from) !== partOf(to) && ALLOWED[partOf(from)]?.includes(partOf(to)) === false)
    .map(({ from, to }) => `${from} may not import ${to}`),
  ...circlesIn(imports)
]
for (const problem of problems) console.error(`error: ${problem}`)
process.exitCode = problems.length > 0 ? 1 : 0

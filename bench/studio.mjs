// Generates a repository shaped like a studio's: a few libraries that everything needs, long release histories whose
// requirements drift, and variants for two versions of a language. The same seed gives the same repository.
import { mkdirSync, writeFileSync } from "node:fs"
import { join } from "node:path"

const FAMILIES = 1200
const REQUESTS = 60

function seeded(seed) {
  let state = seed
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0
    return state / 2 ** 32
  }
}

function writePackage(root, name, version, lines) {
  mkdirSync(join(root, name, version), { recursive: true })
  writeFileSync(
    join(root, name, version, "package.py"),
    `name = "${name}"\nversion = "${version}"\n${lines.join("\n")}\n`
  )
}

const PLAIN_COMMANDS = [
  "def commands():",
  '    env.PATH.prepend("{root}/bin")',
  '    env.PYTHONPATH.append("{root}/python")'
]
const FREE_COMMANDS = [
  ...PLAIN_COMMANDS,
  "    if version.major > 0:",
  '        env.PLUGIN_PATH.append(root + "/plugins")'
]

/** Every family moves through its majors at one pace, so releases of about the same age fit together. */
const majorAt = (family, age) => 1 + Math.floor(age * family.majors)

/** Gives the number of packages, and requests that grow from 2 to 60 names. */
export function writeStudio(root) {
  const random = seeded(1)
  const skewed = (limit, power) => Math.floor(random() ** power * limit)
  const families = []
  let packages = 0
  for (const version of ["2.7", "3.11"]) writePackage(root, "lang", version, PLAIN_COMMANDS)
  for (let i = 0; i < FAMILIES; i++) {
    const family = { name: `lib${i}`, majors: 1 + skewed(4, 2), releases: 6 + skewed(120, 12) }
    const needs = [...new Set(Array.from({ length: Math.min(i, 2 + skewed(16, 2)) }, () => families[skewed(i, 4)]))]
    const hasVariants = random() < 0.25
    for (let release = 0; release < family.releases; release++, packages++) {
      const age = (release + 0.999) / family.releases
      const requires = needs
        .filter(() => random() < 0.9)
        .map((other) => `${other.name}-${majorAt(other, age)}${random() < 0.5 ? "+" : ""}`)
      writePackage(root, family.name, `${majorAt(family, age)}.${release}.0`, [
        `requires = ${JSON.stringify(requires)}`,
        ...(hasVariants ? ['variants = [["lang-2.7"], ["lang-3.11"]]'] : []),
        ...PLAIN_COMMANDS
      ])
    }
    families.push(family)
  }
  const requests = Array.from({ length: REQUESTS }, (_, i) => [
    "lang-3",
    ...new Set(Array.from({ length: i + 1 }, () => families[skewed(FAMILIES, 1)].name))
  ])
  return { packages: packages + 2, requests }
}

/** Independent packages, every second one with commands that need Python. Gives their names. */
export function writeTools(root, count) {
  const names = Array.from({ length: count }, (_, i) => `tool${i}`)
  for (const [i, name] of names.entries()) writePackage(root, name, "1.0", i % 2 ? FREE_COMMANDS : PLAIN_COMMANDS)
  return names
}

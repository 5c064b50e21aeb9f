// What the model's packages hold. Each build has a token of its own, so a mix of two builds can be told.
import { subpathOf, variantsOf } from "../../../src/domain/package/package.ts"
import { readModule } from "../../../src/domain/python/module.ts"

export const REPOSITORIES = ["/site", "/local", "/far"]

/** By family: its versions, and what its definition says. The last has versions and an unversioned package too. */
export const FAMILIES = {
  plain: { versions: ["1", "2"] },
  nested: { versions: ["1"], variants: [["host"], ["host", "gpu"], ["host", "fast", "gpu"]] },
  empty: { versions: ["1"], variants: [[], ["host"]] },
  hashed: { versions: ["1"], variants: [["host"], ["gpu"]], hashed: true },
  loose: { versions: ["", "1"] }
}

export const sourceOf = (name, version) => {
  const { variants, hashed } = FAMILIES[name]
  return [
    `name = "${name}"`,
    version && `version = "${version}"`,
    variants && `variants = ${JSON.stringify(variants)}`,
    hashed && "hashed_variants = True",
    'build_command = "build"\n'
  ]
    .filter(Boolean)
    .join("\n")
}

export const baseOf = (repository, name, version) => [repository, name, version].filter(Boolean).join("/")

const rootsIn = (base, attributes) => {
  const variants = variantsOf({ attributes }).right
  return variants.length > 0
    ? variants.map((each) => [base, subpathOf({ attributes }, each)].filter(Boolean).join("/"))
    : [base]
}

/** The roots that a package can have, in the order of its source's variants. */
export const possibleRoots = (repository, name, version) =>
  rootsIn(baseOf(repository, name, version), readModule(sourceOf(name, version)))

/** The roots that a package's installed definition lists. */
export const listedRoots = (disk, base) => {
  const text = disk.text(`${base}/package.py`)
  return text === undefined ? [] : rootsIn(base, readModule(text))
}

/** `shape` is a file in some builds and a folder in others. */
export const payloadOf = (token) => [
  ["mark", 0o644],
  [`only${token % 3}`, 0o755],
  ["lib/deep/data", token % 2 ? 0o640 : 0o444],
  [token % 2 ? "shape" : "shape/inner", 0o644]
]

export const writePayload = (disk, root, token, count) => {
  for (const [path, mode] of payloadOf(token).slice(0, count)) {
    if (path.startsWith("shape")) disk.delete(`${root}/shape`)
    disk.put(`${root}/${path}`, `${token}`)
    disk.putNode(`${root}/${path}`, { ...disk.node(`${root}/${path}`), mode })
  }
}

/** The token of the one build that a root holds in full, or what is wrong with it. */
export const tokenIn = (disk, root) => {
  const token = disk.text(`${root}/mark`)
  const wrong = payloadOf(Number(token)).find(
    ([path, mode]) => disk.text(`${root}/${path}`) !== token || disk.node(disk.real(`${root}/${path}`))?.mode !== mode
  )
  return wrong ? `${root}/${wrong[0]} is not of build ${token}` : Number(token)
}

const NAMES = /^\/(?:mark|only\d|lib|shape|build\.rxt|variant\.json)(?:\/|$)/

/** Whether a path is one of the files of the variant at `root`, as against another variant's below it. */
export const isPayloadOf = (root, path) =>
  path === root || (path.startsWith(root) && NAMES.test(path.slice(root.length)))

// What a look-up along a search path would pass over. It must be left out of the folder that takes the path's place.

import { groupBy } from "../collections/groupBy.ts"
import { ownValue } from "../collections/records.ts"
import { type Plan, planLinks } from "../link/plan.ts"
import { type Asking, ask, type FolderEntry } from "../link/tree.ts"

interface Found extends FolderEntry {
  readonly folder: string
  readonly path: string
}

const MODULE_FILE = /^([^.]+)(?:\.[\w-]+)?\.(?:so|pyd)$|^([^.]+)\.pyc?$/
const METADATA = /^([^-]+)(?:-.*)?\.(?:dist|egg)-info$/
/** The older kinds of namespace package, whose `__init__.py` looks along the whole path. */
const EXTENDS_ITSELF = /\b(?:extend_path|declare_namespace)\s*\(/

function* entriesIn(folders: ReadonlyArray<string>): Asking<Array<Found>> {
  const listings = yield* ask("List", folders)
  return folders.flatMap((folder, i) =>
    (listings[i] ?? []).map(({ name, kind }) => ({ name, kind, folder, path: `${folder}/${name}` }))
  )
}

const contested = (found: ReadonlyArray<Found>, keyOf: (each: Found) => string): Array<Array<Found>> =>
  [...groupBy(found, keyOf).values()].filter(
    (group) => group.length > 1 && group.some(({ folder }) => folder !== group[0]?.folder)
  )

/** A shell takes the first file that it can run. */
function* shadowedPrograms(folders: ReadonlyArray<string>): Asking<Array<string>> {
  const found = yield* entriesIn(folders)
  const hidden: Array<string> = []
  for (const group of contested(found, ({ name }) => name)) {
    const lines = yield* ask(
      "FirstLine",
      group.map(({ path }) => path)
    )
    const winner = lines.findIndex((line) => line !== undefined)
    if (winner >= 0) hidden.push(...group.filter((_, i) => i !== winner).map(({ path }) => path))
  }
  return hidden
}

const importName = ({ name }: Found): string => {
  const [, compiled, plain] = MODULE_FILE.exec(name) ?? []
  return compiled ?? plain ?? METADATA.exec(name)?.[1]?.toLowerCase().replace(/[_.]+/g, "-").concat(" metadata") ?? name
}

/** Python takes the first module or regular package of a name. Only the parts of a namespace package are joined. */
function* shadowedModules(folders: ReadonlyArray<string>): Asking<Array<string>> {
  const found = yield* entriesIn(folders)
  // Linked, it would have Python write every package's bytecode into one of them.
  const hidden = found.filter(({ name }) => name === "__pycache__").map(({ path }) => path)
  for (const group of contested(
    found.filter(({ name }) => name !== "__pycache__"),
    importName
  )) {
    const packages = group.filter((each) => each.kind !== "file" && importName(each) === each.name)
    const inside = yield* entriesIn(packages.map(({ path }) => path))
    const initOf = ({ path }: Found) =>
      inside.find((each) => each.folder === path && importName(each) === "__init__" && each.name !== "__init__")
    const winner = group.find((each) => !packages.includes(each) || initOf(each))
    const init = winner && initOf(winner)
    const [text = ""] = init ? yield* ask("Text", [init.path]) : []
    if (winner && !EXTENDS_ITSELF.test(text)) {
      hidden.push(...group.filter(({ folder }) => folder !== winner.folder).map(({ path }) => path))
      continue
    }
    hidden.push(...group.filter((each) => !packages.includes(each)).map(({ path }) => path))
    hidden.push(...(yield* shadowedModules(packages.map(({ path }) => path))))
  }
  return hidden
}

/** Runs `asking` with each folder's listing fetched only once, and without the `hidden` paths. */
function* withListings<A>(
  asking: Asking<A>,
  known: Map<string, ReadonlyArray<FolderEntry>>,
  hidden: ReadonlySet<string> = new Set()
): Asking<A> {
  let step = asking.next([])
  while (!step.done) {
    const { _tag, paths } = step.value
    if (_tag !== "List") {
      step = asking.next(yield step.value)
      continue
    }
    const fresh = paths.filter((path) => !known.has(path))
    for (const [i, listing] of (yield* ask("List", fresh)).entries()) known.set(fresh[i] as string, listing)
    step = asking.next(
      paths.map((path) =>
        (known.get(path) ?? []).filter(({ name }) => hidden.size === 0 || !hidden.has(`${path}/${name}`))
      )
    )
  }
  return step.value
}

/** One folder in which a look-up finds what it would along `folders`. Of other variables' files, the first wins. */
export function* planSearchPath(variable: string, folders: ReadonlyArray<string>): Asking<Plan> {
  const known = new Map<string, ReadonlyArray<FolderEntry>>()
  const shadows = ownValue({ PATH: shadowedPrograms, PYTHONPATH: shadowedModules }, variable)
  const hidden = shadows ? yield* withListings(shadows(folders), known) : []
  const trees = folders.map((root) => ({ name: root, root }))
  return yield* withListings(planLinks(trees, { prefix: "", whole: true }), known, new Set(hidden))
}

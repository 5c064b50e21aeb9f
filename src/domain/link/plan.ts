// Merges trees into one prefix with the fewest links. It goes down a level at a time, links whatever only one tree has at
// a path, and makes a real folder only where two trees share one.
// Every file of the linked folders is then reached at its own path in the prefix, or lost to a conflict that the plan
// lists. No link is planned below another link, so applying a plan never writes into a package.
import { findScripts, type Script } from "./scripts.ts"
import { type Asking, ask, type FolderEntry, type Tree } from "./tree.ts"

/** What VEE links of a package's top level. */
export const STANDARD_FOLDERS: ReadonlySet<string> = new Set(
  "bin etc include lib lib64 sbin share opt var mkspecs plugins Library Resources".split(" ")
)

const NEVER_LINKED = new Set([".git", ".svn", ".DS_Store"])

export interface Conflict {
  readonly path: string
  readonly winner: string
  readonly loser: string
}

/** Paths are relative to the prefix. */
export interface Plan {
  /** Each after its parent. */
  readonly folders: ReadonlyArray<string>
  readonly links: ReadonlyArray<readonly [path: string, target: string]>
  readonly scripts: ReadonlyArray<Script>
  readonly conflicts: ReadonlyArray<Conflict>
  /** The trees that have none of the standard folders. */
  readonly unused: ReadonlyArray<string>
}

export interface PlanOptions {
  /** The path that the prefix is used by, for the first lines of scripts. */
  readonly prefix: string
  /** The prefix itself, if it holds things that must stay. Its folders are filled, and its files win. */
  readonly existing?: Tree | undefined
  /** The trees are the entries of a search path: all that they hold is linked, and no script is rewritten. */
  readonly whole?: boolean
}

/** One tree's part in a path of the prefix. */
interface Share {
  readonly tree: Tree
  readonly path: string
  readonly kind: FolderEntry["kind"]
  /** The real folders that links on the way here led to. */
  readonly followed: ReadonlyArray<string>
}

/** A path of the prefix, with the first tree's share in it. Few paths have `others`, so the rest cost one object each. */
interface Candidate extends Share {
  readonly place: string
  others: Array<Share> | undefined
}

type Shared = readonly [path: string, shares: ReadonlyArray<Share>]

const sharesOf = (candidate: Candidate): Array<Share> => [candidate, ...(candidate.others ?? [])]

function* listBelow(level: ReadonlyArray<Shared>, whole = false): Asking<Array<Candidate>> {
  const listings = yield* ask(
    "List",
    level.flatMap(([, shares]) => shares.map((share) => share.path))
  )
  const candidates: Array<Candidate> = []
  let next = 0
  for (const [path, shares] of level) {
    const above = path === "" ? "" : `${path}/`
    const isTop = path === "" && !whole
    const byName = new Map<string, Candidate>()
    for (const { tree, path: folder, followed } of shares) {
      const inside = `${folder}/`
      listings[next++]?.forEach(({ name, kind }) => {
        if (isTop ? !STANDARD_FOLDERS.has(name) || kind === "file" : NEVER_LINKED.has(name)) return
        const candidate: Candidate = {
          tree,
          path: inside + name,
          kind,
          followed,
          place: above + name,
          others: undefined
        }
        const first = byName.get(name)
        if (first) {
          first.others ??= []
          first.others.push(candidate)
        } else {
          byName.set(name, candidate)
          candidates.push(candidate)
        }
      })
    }
  }
  return candidates
}

/** A link to a folder can be merged like one, unless it leads back to where the merge has been. */
function* followLinks(contested: ReadonlyArray<Shared>, existing: Tree | undefined): Asking<Array<Shared>> {
  const links = contested.flatMap(([, shares]) =>
    shares.filter(({ kind, tree }) => kind === "link" && tree !== existing)
  )
  const targets = yield* ask(
    "Follow",
    links.map((share) => share.path)
  )
  const realOf = new Map(links.map((share, i) => [share, targets[i]]))
  const followed = (share: Share): Share => {
    const real = realOf.get(share)
    if (!real || share.followed.includes(real) || share.path.startsWith(`${real}/`)) return share
    return { ...share, kind: "folder", followed: [...share.followed, real] }
  }
  return contested.map(([path, shares]) => [path, shares.map(followed)])
}

/**
 * A folder is looked into only when two trees share it, and `bin` for its scripts. Of two files the first wins, and a
 * folder wins over a file.
 */
export function* planLinks(trees: ReadonlyArray<Tree>, { prefix, existing, whole }: PlanOptions): Asking<Plan> {
  const roots = (existing ? [existing, ...trees] : trees).map(
    (tree): Share => ({ tree, path: tree.root, kind: "folder", followed: [] })
  )
  let candidates = yield* listBelow([["", roots]], whole)
  const used = new Set(candidates.flatMap(sharesOf).map((share) => share.tree))
  const bins = candidates
    .filter(({ place }) => place === "bin" && !whole)
    .flatMap(sharesOf)
    .filter(({ tree }) => tree !== existing)
  const scripts = yield* findScripts(
    bins.map((share) => share.path),
    prefix
  )
  const scriptAt = new Map(scripts.map((script) => [script.source, script]))
  const plan = {
    folders: [] as Array<string>,
    links: [] as Array<[string, string]>,
    scripts: [] as Array<Script>,
    conflicts: [] as Array<Conflict>
  }
  const mustSplit = (path: string) => path === "bin" && scripts.length > 0
  const place = (path: string, { tree, path: source }: Share) => {
    const script = scriptAt.size > 0 ? scriptAt.get(source) : undefined
    if (script?.path === path) plan.scripts.push(script)
    else if (tree !== existing) plan.links.push([path, source])
  }

  while (candidates.length > 0) {
    const contested: Array<Shared> = []
    for (const candidate of candidates) {
      if (candidate.others || mustSplit(candidate.place)) contested.push([candidate.place, sharesOf(candidate)])
      else place(candidate.place, candidate)
    }
    const split: Array<Shared> = []
    for (const [path, shares] of yield* followLinks(contested, existing)) {
      const first = shares[0] as Share
      const folders =
        first.tree === existing && first.kind !== "folder" ? [] : shares.filter(({ kind }) => kind === "folder")
      const winner = folders[0] ?? first
      for (const loser of shares.filter((share) => share !== winner && !folders.includes(share))) {
        plan.conflicts.push({ path, winner: winner.tree.name, loser: loser.tree.name })
      }
      if (folders.length > 1 || (folders.length === 1 && mustSplit(path))) split.push([path, folders])
      else place(path, winner)
    }
    plan.folders.push(...split.filter(([, [first]]) => first?.tree !== existing).map(([path]) => path))
    candidates = yield* listBelow(split)
  }
  return { ...plan, unused: trees.filter((tree) => !used.has(tree)).map((tree) => tree.name) }
}

// Runs the planner against the disk, and carries a plan out.

import * as Effect from "effect/Effect"
import { type Plan, type PlanOptions, planLinks } from "../../../domain/link/plan.ts"
import { LONGEST_FIRST_LINE, rewriteScript } from "../../../domain/link/scripts.ts"
import type { Answers, Asking, Question, Tree } from "../../../domain/link/tree.ts"
import { Fs, FsError } from "../../../services/Fs.ts"
import { readTextIfThere, realPathOf, statOf, statsOf } from "../files/files.ts"
import { putFile } from "../files/replace.ts"

type Answered = Effect.Effect<ReadonlyArray<Answers[keyof Answers]>, FsError, Fs>

/** What a package has closed, or has linked in a circle, is linked as it is. */
const unlessClosed = <A>(reading: Effect.Effect<A, FsError, Fs>) =>
  Effect.catchIf(
    reading,
    ({ code }) => code === "EACCES" || code === "ELOOP",
    () => Effect.succeed(undefined)
  )

const answer = ({ _tag, paths }: Question, hidden: ReadonlySet<string>): Answered =>
  Effect.gen(function* () {
    const fs = yield* Fs
    if (_tag === "List") {
      const listings = yield* fs.listEntries(paths)
      const failure = listings.find((listing) => listing instanceof FsError)
      if (failure) return yield* failure
      return (listings as ReadonlyArray<Answers["List"] | undefined>).map((entries = [], i) =>
        hidden.size > 0 ? entries.filter(({ name }) => !hidden.has(`${paths[i]}/${name}`)) : entries
      )
    }
    if (_tag === "Text") return yield* Effect.forEach(paths, (path) => unlessClosed(readTextIfThere(path)))
    if (_tag === "Follow") {
      const follow = (path: string) =>
        Effect.flatMap(statOf(path), (stat) => (stat?.kind === "folder" ? realPathOf(path) : Effect.succeed(undefined)))
      return yield* Effect.forEach(paths, (path) => unlessClosed(follow(path)))
    }
    const stats = yield* statsOf(paths)
    const heads = [...(yield* fs.readHeads(paths, LONGEST_FIRST_LINE + 1))]
    for (const [i, path] of paths.entries())
      if (stats[i]?.executable)
        heads[i] ??= (yield* unlessClosed(fs.readBytes(path)))?.subarray(0, LONGEST_FIRST_LINE + 1)
    const decoder = new TextDecoder("utf-8", { ignoreBOM: true })
    return heads.map((head, i) =>
      stats[i]?.executable && stats[i].kind === "file" ? decoder.decode(head).split("\n")[0] : undefined
    )
  })

/** The asker does not see the `hidden` paths. */
export const askDisk = <A>(asking: Asking<A>, hidden: ReadonlySet<string> = new Set()): Effect.Effect<A, FsError, Fs> =>
  Effect.gen(function* () {
    let step = asking.next([])
    while (!step.done) step = asking.next(yield* answer(step.value, hidden))
    return step.value
  })

export const planTrees = (
  trees: ReadonlyArray<Tree>,
  options: PlanOptions,
  hidden?: ReadonlySet<string>
): Effect.Effect<Plan, FsError, Fs> => askDisk(planLinks(trees, options), hidden)

export const applyPlan = (folder: string, { folders, links, scripts }: Plan): Effect.Effect<void, FsError, Fs> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    yield* fs.makeFolder(folder)
    for (const path of folders) yield* fs.makeFolder(`${folder}/${path}`)
    const inside = `${folder}/`
    yield* fs.makeLinks(links.map((link) => [inside + link[0], link[1]]))
    for (const script of scripts) {
      const stat = yield* statOf(script.source)
      const bytes = rewriteScript(yield* fs.readBytes(script.source), script)
      yield* putFile(`${folder}/${script.path}`, bytes, stat?.mode ?? 0o755)
    }
  })

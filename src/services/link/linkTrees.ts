// Runs the planner against the disk, and carries a plan out.
import * as Effect from "effect/Effect"
import { type Plan, type PlanOptions, planLinks } from "../../domain/link/plan.ts"
import { LONGEST_FIRST_LINE, rewriteScript } from "../../domain/link/scripts.ts"
import type { Answers, Asking, Question, Tree } from "../../domain/link/tree.ts"
import { Fs, FsError } from "../Fs.ts"
import { statOf } from "../files/files.ts"

type Answered = Effect.Effect<ReadonlyArray<Answers[keyof Answers]>, FsError, Fs>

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
    if (_tag === "Text")
      return (yield* fs.readTexts(paths)).map((text) => (typeof text === "string" ? text : undefined))
    const stats = yield* fs.statAll(paths)
    if (_tag === "Follow") {
      return yield* Effect.forEach(paths, (path, i) =>
        stats[i]?.kind === "folder" ? fs.realPath(path) : Effect.succeed(undefined)
      )
    }
    const heads = yield* fs.readHeads(paths, LONGEST_FIRST_LINE + 1)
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
    yield* fs.makeLinks(links.map(([path, target]) => [`${folder}/${path}`, target]))
    for (const script of scripts) {
      const stat = yield* statOf(script.source)
      yield* fs.writeText(`${folder}/${script.path}`, rewriteScript(yield* fs.readBytes(script.source), script))
      yield* fs.setMode(`${folder}/${script.path}`, stat?.mode ?? 0o755)
    }
  })

// How a repository's manifest, the developer's checkouts and their remotes stand to each other.
import * as Effect from "effect/Effect"
import { Refusal } from "../../../domain/errors/errors.ts"
import type { Repo } from "../../../domain/home/repos.ts"
import { formerName } from "../../../domain/manifest/source.ts"
import { withoutSecrets } from "../../../domain/text/credentials.ts"
import { listed } from "../../../domain/text/words.ts"
import { Git } from "../../../services/Git.ts"
import { listCheckouts } from "../home/checkouts.ts"
import type { Home } from "../home/home.ts"
import { committedFiles, type ListedRequirement, listedIn, manifestFiles } from "./manifestFiles.ts"

export interface StatusOptions {
  readonly names: ReadonlyArray<string>
  /** Checkouts that the manifest does not name, too. */
  readonly allCheckouts: boolean
  readonly fetch: boolean
}

const textOf = ({ words }: ListedRequirement): string => withoutSecrets(words.map(({ value }) => value).join(" "))

const distance = (folder: string, revision: string, label: string, advice: readonly [ahead: string, behind: string]) =>
  Effect.gen(function* () {
    const git = yield* Git
    if (!(yield* git.resolve(folder, revision))) return [`the checkout does not have ${label}`]
    const counts = [yield* git.log(folder, revision, "HEAD"), yield* git.log(folder, "HEAD", revision)].map(
      ({ length }) => length
    )
    return counts.flatMap((count, i) =>
      count > 0
        ? [
            `the checkout is ${["ahead of", "behind"][i]} ${label} by ${count} commit${count > 1 ? "s" : ""}; ${advice[i]}`
          ]
        : []
    )
  })

const checkoutStatus = (folder: string, pin: string | undefined, fetch: boolean) =>
  Effect.gen(function* () {
    const git = yield* Git
    const tree = yield* git.workTree(folder)
    if (!tree?.commit) return [`${folder} has no commit`]
    const remotes = [...(yield* git.remotes(folder)).keys()]
    const remote = remotes.includes("origin") ? "origin" : remotes[0]
    if (remote && fetch) yield* git.fetch(folder, remote)
    const upstream = remote && `${remote}/${tree.branch ?? "HEAD"}`
    return [
      ...(tree.changed.length + tree.untracked.length > 0 ? ["the work tree is dirty"] : []),
      ...(upstream ? yield* distance(folder, upstream, upstream, ["you may push", "you may pull"]) : []),
      ...(pin ? yield* distance(folder, pin, `the pin ${pin}`, ["you may run reeve add", "you may pull"]) : [])
    ]
  })

/** A heading for each package that has a checkout or a changed line, and under it what there is to say. */
export const describeStatus = (home: Home, repo: Repo, { names, allCheckouts, fetch }: StatusOptions) =>
  Effect.gen(function* () {
    const manifests = yield* manifestFiles(repo)
    const now = yield* listedIn(manifests)
    const before = yield* Effect.flatMap(committedFiles(repo, manifests), listedIn)
    const checkouts = new Map((yield* listCheckouts(home)).map(({ name, path }) => [name.toLowerCase(), path]))
    // A checkout has the name that its source had when it was made.
    const nameOf = ({ source }: ListedRequirement) =>
      [source.name, formerName(source)].find((name) => name && checkouts.has(name)) ?? source.name
    const inManifest = [...now, ...before].map(nameOf)
    const wanted = names.map((name) => name.toLowerCase())
    const unknown = wanted.filter((name) => !inManifest.includes(name) && !checkouts.has(name))
    if (unknown.length > 0)
      return yield* new Refusal({
        code: "name-not-found",
        problem: `there is no package ${listed(unknown, "or")}`,
        hint: "leave the names out to see all"
      })
    const shown = new Set(wanted.length > 0 ? wanted : [...inManifest, ...(allCheckouts ? checkouts.keys() : [])])
    const sections = yield* Effect.forEach(shown, (name) =>
      Effect.gen(function* () {
        const lines = now.filter((line) => nameOf(line) === name)
        const old = before.filter((line) => nameOf(line) === name)
        const only = (these: Array<ListedRequirement>, those: Array<ListedRequirement>, sign: string) =>
          these
            .map(textOf)
            .filter((text) => !those.map(textOf).includes(text))
            .map((text) => `${sign} ${text}`)
        const folder = checkouts.get(name)
        const source = lines[0]?.source
        const facts = [...only(old, lines, "---"), ...only(lines, old, "+++")]
        if (home.verbose && facts.length === 0) facts.push(...only(lines, [], "==="))
        if (folder)
          facts.push(...(yield* checkoutStatus(folder, source?.origin.kind === "git" ? source.pin : undefined, fetch)))
        return facts.length > 0 || folder || wanted.length > 0
          ? `==> ${name}\n${facts.map((fact) => `    ${fact}\n`).join("")}`
          : ""
      })
    )
    return sections.join("")
  })

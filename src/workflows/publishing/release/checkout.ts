// The git checkout that a release is made from.
import * as Effect from "effect/Effect"
import { Refusal } from "../../../domain/errors/errors.ts"
import { fromPythonRegex } from "../../../domain/python/patterns.ts"
import { withoutSecrets } from "../../../domain/text/credentials.ts"
import { absolutePath, joinPath, parentFolder } from "../../../domain/text/path.ts"
import { listed } from "../../../domain/text/words.ts"
import { Git } from "../../../services/Git.ts"
import { debug, warn } from "../../site/messages.ts"
import type { Site } from "../../site/site.ts"
import { exists } from "../../support/files/files.ts"

const MOST_NAMED = 5

const some = (paths: ReadonlyArray<string>): string =>
  listed([...paths.slice(0, MOST_NAMED), ...(paths.length > MOST_NAMED ? ["more"] : [])])

export const openCheckout = (folder: string) =>
  Effect.gen(function* () {
    const git = yield* Git
    let top = folder
    while (top !== "/" && !(yield* exists(joinPath(top, ".git")))) top = parentFolder(top)
    const tree = yield* git.workTree(top)
    if (!tree?.commit)
      return yield* new Refusal({
        code: "wrong-folder",
        problem: `${folder} is not in a git checkout with a commit`,
        hint: "a release is made from committed sources, and reeve does not run release_vcs plug-ins"
      })
    const upstream = yield* git.upstream(top)
    const url = upstream && (yield* git.remotes(top)).get(upstream.remote)
    const pushUrl = url && git.pushUrl && (yield* git.pushUrl(top, upstream.remote))
    const revision = {
      branch: tree.branch ?? "HEAD",
      commit: tree.commit,
      ...(url && {
        fetch_url: withoutSecrets(url),
        push_url: withoutSecrets(pushUrl || url),
        tracking_branch: `${upstream.remote}/${upstream.branch}`
      })
    }
    return { top, tree, upstream, revision }
  })

export type Checkout = Effect.Effect.Success<ReturnType<typeof openCheckout>>

/** What is released must be what others can fetch. */
export const checkReleasable = ({ settings }: Site, folder: string, { top, tree, upstream, revision }: Checkout) =>
  Effect.gen(function* () {
    const git = yield* Git
    const { releasable_branches: allowed, git: rules } = settings.plugins.release_vcs
    const refuse = (problem: string, hint: string) => new Refusal({ code: "checkout-not-ready", problem, hint })
    if (!tree.branch && !rules.allow_no_upstream)
      return yield* refuse(
        "HEAD is detached, so there is no branch to compare with the remote",
        "check out a branch, or give --skip-repo-errors to release this commit"
      )
    if (allowed?.length && !allowed.some((pattern) => fromPythonRegex(pattern)?.test(revision.branch)))
      return yield* refuse(
        `the branch ${revision.branch} may not be released`,
        `releasable_branches allows ${listed(allowed, "or")}`
      )
    if (tree.changed.length > 0)
      return yield* refuse(`there are uncommitted changes to ${some(tree.changed)}`, "commit and push them")
    const built = `${absolutePath(folder, settings.build_directory)}/`
    const strays = tree.untracked.filter((path) => !joinPath(top, path).startsWith(built))
    if (strays.length > 0) yield* warn(settings, `git does not track ${some(strays)}, which the build may use`)
    if (!upstream)
      return yield* rules.allow_no_upstream
        ? Effect.void
        : refuse(`the branch ${revision.branch} has no upstream`, "push it with git push -u")
    const theirs = `refs/remotes/${upstream.remote}/${upstream.branch}`
    yield* debug(settings, "debug_package_release", `fetching ${upstream.remote}, to compare with ${theirs}`)
    yield* git.fetch(top, upstream.remote)
    if ((yield* git.log(top, theirs, "HEAD")).length > 0)
      return yield* refuse("there are commits that have not been pushed", "run git push")
    if ((yield* git.log(top, "HEAD", theirs)).length > 0)
      return yield* refuse(`${upstream.remote} has commits that are not here`, "run git pull")
  })

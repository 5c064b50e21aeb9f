import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { absolutePath, joinPath } from "../../domain/text/path.ts"
import { Git, GitError, type WorkTree } from "../../services/Git.ts"
import type { MemoryDisk } from "./MemoryDisk.ts"
import type { MemoryGit, Repository } from "./MemoryGit.ts"

const BRANCH = "refs/heads/"
const TAG = "refs/tags/"

/** There is no index: a change is either committed or unstaged. */
export const GitMemory = (git: MemoryGit, disk: MemoryDisk): Layer.Layer<Git> => {
  const attempt = <A>(action: string, subject: string, run: () => A) =>
    Effect.try({ try: run, catch: (cause) => new GitError({ action, subject, problem: (cause as Error).message }) })
  const remoteOf = (folder: string, remote: string) => git.open(git.open(folder).remotes[remote] ?? remote)
  const fetch = (folder: string, remote: string) => {
    const { refs } = git.open(folder)
    for (const [name, id] of Object.entries(remoteOf(folder, remote).refs)) {
      refs[name.replace(BRANCH, `refs/remotes/${remote}/`)] = id
    }
  }
  const checkOut = (folder: string, commit: string, branch?: string) => {
    const repository = git.open(folder)
    for (const path of git.filesOf(git.resolve(repository, "HEAD")).keys()) disk.delete(joinPath(folder, path))
    disk.putAll(folder, [...git.filesOf(commit)])
    repository.head = branch ? BRANCH + branch : commit
    if (branch) repository.refs[BRANCH + branch] = commit
  }
  const workTree = (folder: string, repository: Repository): WorkTree => {
    const commit = git.resolve(repository, "HEAD")
    const committed = git.filesOf(commit)
    const present = git.filesIn(folder)
    const changed = [...committed.keys()].filter((path) => !git.isSame(committed.get(path), present.get(path)))
    const branch = repository.head.startsWith(BRANCH) ? repository.head.slice(BRANCH.length) : undefined
    return {
      commit,
      branch,
      changed,
      unstaged: changed,
      untracked: [...present.keys()].filter((path) => !committed.has(path))
    }
  }
  const required = (folder: string, revision: string): string => {
    const id = git.resolve(git.open(folder), revision)
    if (!id) throw new Error(`there is no revision ${revision}`)
    return id
  }

  return Layer.succeed(Git, {
    mirror: (url, folder) =>
      attempt("fetch", url, () => {
        const { refs, head } = git.open(url)
        Object.assign(git.find(folder) ?? git.create(folder), { refs: { ...refs }, head })
      }),
    exportTree: ({ mirror, url, commit }, into) =>
      attempt("check out", url, () => disk.putAll(into, [...git.filesOf(required(mirror, commit))])),
    resolve: (folder, revision) => attempt("read", folder, () => git.resolve(git.open(folder), revision)),
    log: (folder, from, to) =>
      attempt("read", folder, () => {
        const known = new Set(git.history(required(folder, from)).map(({ id }) => id))
        return git.history(required(folder, to)).filter(({ id }) => !known.has(id))
      }),
    show: (folder, commit, path) =>
      attempt("read", folder, () => {
        const node = git.filesOf(git.resolve(git.open(folder), commit)).get(path)
        return node?.kind === "file" ? new TextDecoder().decode(node.bytes) : undefined
      }),
    init: (folder, branch) => attempt("create", folder, () => void (git.find(folder) ?? git.create(folder, branch))),
    clone: (url, folder, { remote = "origin", branch } = {}) =>
      attempt("clone", url, () => {
        const name = branch ?? git.open(url).head.slice(BRANCH.length)
        const commit = branch ? required(url, branch) : git.resolve(git.open(url), "HEAD")
        git.create(folder, name).remotes[remote] = url
        fetch(folder, remote)
        if (commit) checkOut(folder, commit, name)
      }),
    workTree: (folder) =>
      Effect.sync(() => {
        const repository = git.find(folder)
        return repository && workTree(folder, repository)
      }),
    remotes: (folder) => attempt("read", folder, () => new Map(Object.entries(git.open(folder).remotes))),
    setRemote: (folder, remote, url) =>
      attempt("set the remote of", folder, () => void Object.assign(git.open(folder).remotes, { [remote]: url })),
    fetch: (folder, remote) => attempt("fetch into", folder, () => fetch(folder, remote)),
    checkOut: (folder, commit, branch) =>
      attempt("check out", folder, () => checkOut(folder, required(folder, commit), branch)),
    commit: (folder, { paths, message }) =>
      attempt("commit in", folder, () => {
        const repository = git.open(folder)
        const files = git.filesOf(git.resolve(repository, "HEAD"))
        const present = git.filesIn(folder)
        const isNamed = (path: string) => paths.some((each) => absolutePath(folder, each) === joinPath(folder, path))
        git.record(
          repository,
          message,
          new Map([...[...files].filter(([path]) => !isNamed(path)), ...[...present].filter(([path]) => isNamed(path))])
        )
      }),
    upstream: (folder) =>
      attempt("read", folder, () => {
        const { head, refs, remotes } = git.open(folder)
        const branch = head.slice(BRANCH.length)
        const remote = Object.keys(remotes).find((name) => refs[`refs/remotes/${name}/${branch}`])
        return remote ? { remote, branch } : undefined
      }),
    changelog: (folder, since, most) =>
      attempt("read", folder, () => {
        const commits = git.history(required(folder, "HEAD"))
        const end = commits.findIndex(({ id }) => id === since)
        return commits
          .slice(0, end < 0 ? undefined : end)
          .slice(0, most || undefined)
          .map(({ id, subject }) => `commit ${id}\n\n    ${subject}`)
          .join("\n\n")
      }),
    tag: (folder, name) =>
      attempt("tag", folder, () => {
        const { refs } = git.open(folder)
        if (refs[TAG + name]) throw new Error(`tag '${name}' already exists`)
        refs[TAG + name] = required(folder, "HEAD")
      }),
    pushTag: (folder, remote, name) =>
      attempt(
        "push",
        folder,
        () => void Object.assign(remoteOf(folder, remote).refs, { [TAG + name]: required(folder, TAG + name) })
      ),
    push: (folder, remote, branch) =>
      attempt("push", folder, () => {
        const { refs } = remoteOf(folder, remote)
        const head = required(folder, "HEAD")
        const theirs = refs[BRANCH + branch]
        if (theirs && !git.history(head).some(({ id }) => id === theirs)) throw new Error("the push was rejected")
        refs[BRANCH + branch] = head
        fetch(folder, remote)
      })
  })
}

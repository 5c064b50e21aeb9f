import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { baseName, joinPath, parentFolder } from "../../domain/text/path.ts"
import { Fs } from "../../services/Fs.ts"
import { Git, GitError, TrustedFolders, type WorkTree } from "../../services/Git.ts"
import { Host } from "../../services/Host.ts"
import { Process } from "../../services/Process.ts"
import * as files from "../../workflows/support/files/files.ts"

/** Inside a git hook, these would turn every command on the hook's own repository. */
const REPOSITORY_VARIABLE = /^GIT_(?:DIR|WORK_TREE|INDEX_FILE|OBJECT_DIRECTORY|COMMON_DIR|NAMESPACE|PREFIX)$/
const MIRRORED = ["+refs/heads/*:refs/heads/*", "+refs/tags/*:refs/tags/*"]
const REMOTE_HEAD = "refs/reeve/HEAD"
const LFS_POINTER = "^version https://git-lfs\\.github\\.com/spec/v1"
/** Large files are fetched after a checkout, when it is known where from. */
const WITHOUT_LFS = ["smudge=", "process=", "required=false"].flatMap((setting) => ["-c", `filter.lfs.${setting}`])

const readStatus = (text: string): WorkTree => {
  const lines = text.split("\0")
  const header = (name: string) => lines.find((line) => line.startsWith(`# branch.${name} `))?.split(" ")[2]
  const known = (value: string | undefined) => (value?.startsWith("(") ? undefined : value)
  const tracked = lines.filter((line) => /^[1u] /.test(line))
  const pathOf = (line: string) =>
    line
      .split(" ")
      .slice(line.startsWith("u") ? 10 : 8)
      .join(" ")
  return {
    commit: known(header("oid")),
    branch: known(header("head")),
    changed: tracked.map(pathOf),
    unstaged: tracked.filter((line) => line[3] !== ".").map(pathOf),
    untracked: lines.filter((line) => line.startsWith("? ")).map((line) => line.slice(2))
  }
}

const problemIn = (stderr: string, status: number): string => {
  const lines = stderr.split("\n").filter((line) => line.trim() && !line.startsWith("hint:"))
  return (
    lines
      .slice(-6)
      .join("\n  ")
      .replace(/^(?:fatal|error): /, "") || `git ended with status ${status}`
  )
}

export const GitLive: Layer.Layer<Git, never, Fs | Host | Process> = Layer.effect(
  Git,
  Effect.map(Effect.all([Fs, Host, Process]), ([fs, host, processes]) => {
    const environment = Object.fromEntries(
      Object.entries(host.environment).filter(([name]) => !REPOSITORY_VARIABLE.test(name))
    )
    /** Gives functions for the steps of one action. `ask` is for a question, where a failure means no. */
    const doing = (action: string, subject: string) => {
      const failure = (problem: string, remedy?: string) => new GitError({ action, subject, problem, remedy })
      const orFail = <A>(effect: Effect.Effect<A, { message: string; hint?: string | undefined }>) =>
        Effect.mapError(effect, ({ message, hint }) => failure(message, hint))
      const exists = (path: string) => orFail(Effect.provideService(files.exists(path), Fs, fs))
      // git checks the owner only of a repository that it finds by itself. Not every release takes -c safe.directory.
      const naming = (folder: string) =>
        Effect.gen(function* () {
          if (!(yield* TrustedFolders).some((top) => folder.startsWith(`${top}/`))) return []
          const inner = joinPath(folder, ".git")
          return (yield* exists(inner)) ? [`--git-dir=${inner}`, `--work-tree=${folder}`] : [`--git-dir=${folder}`]
        })
      const call = (folder: string, args: ReadonlyArray<string>, output?: "terminal") =>
        Effect.flatMap(naming(folder), (named) =>
          orFail(processes.run(["git", "-C", folder, ...named, ...args], { environment, output }))
        )
      const git = (folder: string, args: ReadonlyArray<string>, output?: "terminal") =>
        Effect.flatMap(call(folder, args, output), ({ status, stdout, stderr }) =>
          status === 0 ? Effect.succeed(stdout) : failure(problemIn(stderr, status))
        )
      const ask = (folder: string, args: ReadonlyArray<string>) =>
        Effect.map(call(folder, args), ({ status, stdout }) => (status === 0 ? stdout : undefined))
      /** For a question to which git says no with the status 1. */
      const find = (folder: string, args: ReadonlyArray<string>) =>
        Effect.flatMap(call(folder, args), ({ status, stdout, stderr }) =>
          status > 1 ? failure(problemIn(stderr, status)) : Effect.succeed(status === 0 ? stdout : undefined)
        )
      /** For the places where git has no `--`. */
      const plain = (word: string) =>
        word.startsWith("-") ? failure(`${word} starts with a dash`) : Effect.succeed(word)
      /** Replaces the pointers of git-lfs, whether or not the user has set its filter up. */
      const fetchLargeFiles = (folder: string) =>
        Effect.gen(function* () {
          const tracked = new Set((yield* git(folder, ["ls-files", "-z", "--", ":(attr:filter=lfs)"])).split("\0"))
          if (tracked.size === 1) return
          const pointers = yield* find(folder, ["grep", "--no-color", "-Glz", "-e", LFS_POINTER])
          const pointer = pointers?.split("\0").find((path) => path && tracked.has(path))
          if (!pointer) return
          if ((yield* ask(folder, ["lfs", "version"])) === undefined)
            return yield* failure(`${pointer} is kept in Git LFS, and git-lfs is not on PATH`, "install git-lfs")
          yield* git(folder, ["lfs", "install", "--local", "--skip-repo"])
          yield* git(folder, ["lfs", "pull"])
        })
      return { git, ask, find, exists, orFail, plain, fetchLargeFiles }
    }

    return {
      mirror: (url, folder) =>
        Effect.gen(function* () {
          const { git, ask, exists, orFail } = doing("fetch", url)
          if (!(yield* exists(joinPath(folder, "HEAD")))) {
            yield* git("/", ["init", "-q", "--bare", "--template=", "--", folder])
            yield* git(folder, ["symbolic-ref", "HEAD", REMOTE_HEAD])
          }
          // A commit that a forced push has dropped may still be pinned.
          const fetch = [
            "-c",
            "gc.pruneExpire=never",
            "fetch",
            "-q",
            "--prune",
            "--update-head-ok",
            // A source that was shallow may have more history by now.
            (yield* exists(joinPath(folder, "shallow"))) ? "--unshallow" : "--update-shallow"
          ]
          yield* Effect.catchAll(git(folder, [...fetch, "--", url, ...MIRRORED, `+HEAD:${REMOTE_HEAD}`]), (error) =>
            // The remote's HEAD may name a branch that was never pushed.
            error.problem.includes("HEAD")
              ? Effect.andThen(
                  git(folder, [...fetch, "--", url, ...MIRRORED]),
                  ask(folder, ["update-ref", "-d", REMOTE_HEAD])
                )
              : error
          )
          // It holds the URL, and only git 2.29 and later can be told not to write it.
          yield* orFail(fs.remove(joinPath(folder, "FETCH_HEAD")))
        }),
      exportTree: ({ mirror, url, commit }, into) =>
        Effect.gen(function* () {
          const { git, exists, orFail, plain, fetchLargeFiles } = doing("check out", url)
          // Not a clone, whose second process would refuse a mirror that another user owns.
          const format = commit.length === 64 ? ["--object-format=sha256"] : []
          yield* git("/", ["init", "-q", ...format, "--", into])
          yield* orFail(fs.writeText(joinPath(into, ".git/objects/info/alternates"), `${mirror}/objects\n`))
          yield* git(into, [...WITHOUT_LFS, "checkout", "-q", "--detach", yield* plain(commit)])
          // Large files come from this URL, and a submodule's may be relative to it.
          yield* git(into, ["remote", "add", "--", "origin", url])
          yield* fetchLargeFiles(into)
          if (!(yield* exists(joinPath(into, ".gitmodules")))) return yield* orFail(fs.remove(joinPath(into, ".git")))
          yield* git(into, [...WITHOUT_LFS, "submodule", "-q", "update", "--init", "--recursive"])
          const own = (yield* orFail(fs.walk(into))).filter(({ path }) => baseName(path) === ".git")
          for (const { path } of own) if (path !== ".git") yield* fetchLargeFiles(joinPath(into, parentFolder(path)))
          for (const { path } of own) yield* orFail(fs.remove(joinPath(into, path)))
        }),
      resolve: (folder, revision) =>
        revision.startsWith("-")
          ? Effect.succeed(undefined)
          : Effect.map(
              doing("read", folder).find(folder, ["rev-parse", "-q", "--verify", `${revision}^{commit}`]),
              (id) => id?.trim()
            ),
      log: (folder, from, to) =>
        Effect.gen(function* () {
          const { git, plain } = doing("read", folder)
          const text = yield* git(folder, [
            "log",
            "--no-show-signature",
            "--format=%H %s",
            yield* plain(`${from}..${to}`),
            "--"
          ])
          return [...text.matchAll(/^(\w+) (.*)$/gm)].map(([, id = "", subject = ""]) => ({ id, subject }))
        }),
      show: (folder, commit, path) =>
        doing("read", folder).ask(folder, ["cat-file", "blob", "--", `${commit}:${path}`]),
      init: (folder, branch) =>
        Effect.gen(function* () {
          const { git, exists } = doing("create", folder)
          const isNew = !(yield* exists(joinPath(folder, ".git")))
          yield* git("/", ["init", "-q", "--", folder])
          // --initial-branch came with git 2.28.
          if (branch && isNew) yield* git(folder, ["symbolic-ref", "HEAD", `refs/heads/${branch}`])
        }),
      clone: (url, folder, { remote = "origin", branch } = {}) => {
        const options = ["-q", "--recurse-submodules", `--origin=${remote}`, ...(branch ? [`--branch=${branch}`] : [])]
        const { git, fetchLargeFiles } = doing("clone", url)
        return Effect.andThen(git("/", ["clone", ...options, "--", url, folder]), fetchLargeFiles(folder))
      },
      workTree: (folder) =>
        Effect.gen(function* () {
          const { git, exists } = doing("read", folder)
          if (!(yield* exists(joinPath(folder, ".git")))) return undefined
          const status = ["--no-optional-locks", "status", "--porcelain=v2", "--branch", "--no-renames", "-uall", "-z"]
          return readStatus(yield* git(folder, status))
        }),
      remotes: (folder) =>
        Effect.map(
          doing("read", folder).ask(folder, ["config", "--get-regexp", "^remote\\..*\\.url$"]),
          (text = "") =>
            new Map([...text.matchAll(/^remote\.(\S+)\.url (.*)$/gm)].map(([, name = "", url = ""]) => [name, url]))
        ),
      setRemote: (folder, remote, url) => {
        const { git } = doing("set the remote of", folder)
        const set = (verb: string) => Effect.asVoid(git(folder, ["remote", verb, "--", remote, url]))
        return Effect.orElse(set("set-url"), () => set("add"))
      },
      fetch: (folder, remote) =>
        Effect.asVoid(doing("fetch into", folder).git(folder, ["fetch", "-q", "--prune", "--", remote])),
      checkOut: (folder, commit, branch, options) =>
        Effect.gen(function* () {
          const { git, exists, plain } = doing("check out", folder)
          const where = branch ? ["-B", yield* plain(branch)] : ["--detach"]
          const how = options?.gently ? "--no-overwrite-ignore" : "--force"
          yield* git(folder, ["checkout", "-q", how, ...where, yield* plain(commit), "--"])
          if (yield* exists(joinPath(folder, ".gitmodules")))
            yield* git(folder, ["submodule", "-q", "update", "--init", "--recursive"])
        }),
      commit: (folder, { paths, message, edit }) =>
        Effect.gen(function* () {
          const { git } = doing("commit in", folder)
          yield* git(folder, ["--literal-pathspecs", "add", "--", ...paths])
          yield* git(
            folder,
            ["commit", "-q", `--message=${message}`, ...(edit ? ["--edit"] : [])],
            edit ? "terminal" : undefined
          )
        }),
      upstream: (folder) =>
        Effect.gen(function* () {
          const { ask } = doing("read", folder)
          const head = (yield* ask(folder, ["symbolic-ref", "-q", "HEAD"]))?.trim()
          const format = "--format=%(upstream:remotename) %(upstream:remoteref)"
          const [, remote, branch] =
            /^(\S+) refs\/heads\/(\S+)/.exec((head && (yield* ask(folder, ["for-each-ref", format, head]))) ?? "") ?? []
          return remote && branch ? { remote, branch } : undefined
        }),
      pushUrl: (folder, remote) =>
        Effect.map(doing("read", folder).git(folder, ["remote", "get-url", "--push", "--", remote]), (url) =>
          url.trim()
        ),
      changelog: (folder, since, most) =>
        Effect.gen(function* () {
          const { git, plain } = doing("read", folder)
          const range = since ? yield* plain(`${since}..HEAD`) : "HEAD"
          const options = [
            "--no-show-signature",
            "--no-decorate",
            "--no-color",
            "--format=medium",
            `--max-count=${most || -1}`
          ]
          return (yield* git(folder, ["log", ...options, range, "--"])).trim()
        }),
      tag: (folder, name, message) =>
        Effect.asVoid(
          doing("tag", folder).git(folder, ["tag", "--cleanup=whitespace", `--message=${message}`, "--", name])
        ),
      pushTag: (folder, remote, name) =>
        Effect.asVoid(doing("push", folder).git(folder, ["push", "-q", "--", remote, `refs/tags/${name}`])),
      push: (folder, remote, branch) =>
        Effect.asVoid(doing("push", folder).git(folder, ["push", "-q", "--", remote, `HEAD:refs/heads/${branch}`]))
    }
  })
)

import * as Context from "effect/Context"
import * as Data from "effect/Data"
import type * as Effect from "effect/Effect"
import { withoutSecrets } from "../domain/text/credentials.ts"

export class GitError extends Data.TaggedError("GitError")<{
  readonly action: string
  /** A URL or a folder. */
  readonly subject: string
  readonly problem: string
  /** In place of the usual hint. */
  readonly remedy?: string | undefined
}> {
  readonly code = "git-failed"
  override get message(): string {
    return withoutSecrets(`cannot ${this.action} ${this.subject}: ${this.problem}`)
  }
  get hint(): string {
    if (this.remedy) return this.remedy
    if (!/^(?:fetch|clone|push|check out)/.test(this.action)) return "check that git itself can do this in that folder"
    return "check that git itself can do this, with the same URL and credentials"
  }
}

export interface WorkTree {
  /** Undefined before the first commit. */
  readonly commit: string | undefined
  /** Undefined when the head is detached. */
  readonly branch: string | undefined
  /** Tracked files that differ from the commit. */
  readonly changed: ReadonlyArray<string>
  /** Those of them that differ from what is staged. */
  readonly unstaged: ReadonlyArray<string>
  readonly untracked: ReadonlyArray<string>
}

export interface Commit {
  readonly id: string
  readonly subject: string
}

/** Repositories below these folders are used even if another user owns them, which git would refuse. */
export class TrustedFolders extends Context.Reference<TrustedFolders>()("reeve/TrustedFolders", {
  defaultValue: (): ReadonlyArray<string> => []
}) {}

type Result<A> = Effect.Effect<A, GitError>

/** `folder` is the top of a work tree, or a mirror. No argument is ever read as an option. */
export class Git extends Context.Tag("reeve/Git")<
  Git,
  {
    /** Makes `folder` a bare copy of the branches, tags and `HEAD` at `url`, or brings one up to date. It keeps no URL. */
    readonly mirror: (url: string, folder: string) => Result<void>
    /** Writes a commit's files into the empty folder `into`, submodules too, with no `.git`. */
    readonly exportTree: (source: { mirror: string; url: string; commit: string }, into: string) => Result<void>
    /** The whole id of a branch, a tag, `REMOTE/BRANCH`, `HEAD` or the start of an id. */
    readonly resolve: (folder: string, revision: string) => Result<string | undefined>
    /** What `to` has and `from` has not, newest first. */
    readonly log: (folder: string, from: string, to: string) => Result<ReadonlyArray<Commit>>
    /** A file as committed. */
    readonly show: (folder: string, commit: string, path: string) => Result<string | undefined>
    readonly init: (folder: string, branch?: string) => Result<void>
    readonly clone: (url: string, folder: string, options?: { remote?: string; branch?: string }) => Result<void>
    /** Undefined when `folder` is no work tree. */
    readonly workTree: (folder: string) => Result<WorkTree | undefined>
    /** URLs by name. */
    readonly remotes: (folder: string) => Result<ReadonlyMap<string, string>>
    readonly setRemote: (folder: string, remote: string, url: string) => Result<void>
    readonly fetch: (folder: string, remote: string) => Result<void>
    /** Discards changes to tracked files. With `branch`, that is moved to the commit and checked out. With `gently`, it fails rather than discard or replace anything. */
    readonly checkOut: (folder: string, commit: string, branch?: string, options?: { gently: boolean }) => Result<void>
    /** Commits `paths`, and whatever is staged. With `edit`, the user's editor gets the message first. */
    readonly commit: (
      folder: string,
      change: { paths: ReadonlyArray<string>; message: string; edit: boolean }
    ) => Result<void>
    /** What the checked-out branch follows. */
    readonly upstream: (folder: string) => Result<{ readonly remote: string; readonly branch: string } | undefined>
    /** Where a push to `remote` goes. A layer without this pushes to where it fetches from. */
    readonly pushUrl?: (folder: string, remote: string) => Result<string>
    /** The commits after `since`, or all, newest first, as text for people. `most` is 0 for any number. */
    readonly changelog: (folder: string, since: string | undefined, most: number) => Result<string>
    /** Gives the head an annotated tag. */
    readonly tag: (folder: string, name: string, message: string) => Result<void>
    readonly pushTag: (folder: string, remote: string, name: string) => Result<void>
    /** Pushes the head. */
    readonly push: (folder: string, remote: string, branch: string) => Result<void>
  }
>() {}

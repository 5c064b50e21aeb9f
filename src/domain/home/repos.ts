// The repositories of manifests that a home knows.
import * as Either from "effect/Either"
import type { Refusal } from "../errors/errors.ts"
import { checkName, checkNestedName, refuseIfInvalid } from "../manifest/names.ts"
import { gitLocation } from "../source/origin.ts"
import { baseName } from "../text/path.ts"
import type { HomeRecord } from "./records.ts"

type RepoRecord = HomeRecord["repos"][number]

export interface Repo extends RepoRecord {
  readonly folder: string
}

export interface RepoSettings {
  readonly isDefault?: boolean
  readonly remote?: string | undefined
  readonly branch?: string | undefined
}

export const branchEnvironment = ({ name, branch }: Repo): string => `${name}/${branch}`

export const nameOfUrl = (url: string): string => baseName(gitLocation(url))

export const checkSettings = ({ remote, branch }: RepoSettings): Either.Either<unknown, Refusal> =>
  refuseIfInvalid(
    /^(?:commits|versions)(?:\/|$)/.test(branch ?? "")
      ? Either.left(`a branch called ${branch} would clash with the repository's other environments`)
      : Either.all([checkName("remote", remote ?? "origin"), checkNestedName("branch", branch ?? "master")])
  )

export const withRepo = (record: HomeRecord, repo: RepoRecord): HomeRecord => {
  const others = record.repos.map((each) =>
    each.name === repo.name ? repo : { ...each, isDefault: each.isDefault && !repo.isDefault }
  )
  return { ...record, repos: others.includes(repo) ? others : [...others, repo] }
}

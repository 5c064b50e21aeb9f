// Puts environments and installs on the search paths, and runs a program there.

import * as Effect from "effect/Effect"
import { Refusal } from "../../../domain/errors/errors.ts"
import { type ExecSelection, selectingFlags, wordsOf } from "../../../domain/home/execSelection.ts"
import { familyOfMember } from "../../../domain/home/members.ts"
import { type EnvironmentMember, GenerationRecord } from "../../../domain/home/records.ts"
import { Runtime } from "../../../domain/home/runtime.ts"
import { splitAssignment } from "../../../domain/manifest/variables.ts"
import type { Environment } from "../../../domain/text/expand.ts"
import { baseName, joinPath, parentFolder } from "../../../domain/text/path.ts"
import { Fs } from "../../../services/Fs.ts"
import { Host } from "../../../services/Host.ts"
import type { ProcessError } from "../../../services/Process.ts"
import { exists } from "../../support/files/files.ts"
import { GEM_FOLDER } from "../build/buildNative.ts"
import { directoryFile } from "../environments/directory.ts"
import { linkedFolder, membersIn } from "../environments/generations.ts"
import { findTarget, type Target } from "../environments/link.ts"
import { listCheckouts } from "../home/checkouts.ts"
import type { Home, HomeServices } from "../home/home.ts"
import { readState } from "../home/state.ts"
import { targetPythonVersion } from "../home/targetPython.ts"
import { type InstallError, installAndResolve } from "../install/installList.ts"
import { requirementsOfWords } from "../manifest/sourceList.ts"
import { findRepo } from "../manifestRepos/repos.ts"

interface Prefixes {
  /** The first has priority. */
  readonly paths: ReadonlyArray<string>
  readonly environments: ReadonlyArray<string>
  readonly repos: ReadonlyArray<string>
  readonly members: ReadonlyArray<EnvironmentMember>
}

const membersOf = ({ name, path, isDirectory }: Target) =>
  Effect.gen(function* () {
    const folder = yield* linkedFolder(path)
    if (!folder)
      return yield* new Refusal({
        code: "name-not-found",
        problem: `there is no environment ${name}`,
        hint: "make it with reeve upgrade or reeve link"
      })
    return isDirectory
      ? ((yield* readState(GenerationRecord, directoryFile(path)))?.members ?? [])
      : yield* membersIn(folder)
  })

export const findPrefixes = (
  home: Home,
  selection: ExecSelection
): Effect.Effect<Prefixes, InstallError | ProcessError, HomeServices> =>
  Effect.gen(function* () {
    const words = selection.requirements.flatMap(wordsOf)
    const installs =
      words.length > 0
        ? yield* installAndResolve(home, yield* requirementsOfWords(home, words), { onlyInstalled: true })
        : []
    const isDefault = words.length + selection.environments.length + selection.repos.length === 0
    const repos = isDefault ? [(yield* findRepo(home, undefined, "name an environment with -e")).name] : selection.repos
    const chosen = [
      ...selection.environments.map((environment) => ({ environment })),
      ...repos.map((repo) => ({ repo }))
    ]
    const targets = yield* Effect.forEach(chosen, (each) => findTarget(home, each))
    const loose = installs.filter(({ linked }) => linked).sort((a, b) => Number(b.requested) - Number(a.requested))
    const members = [
      ...loose,
      ...installs.filter((member) => familyOfMember(member)),
      ...(yield* Effect.forEach(targets, membersOf)).flat()
    ]
    return {
      paths: [...loose.map(({ root }) => root), ...targets.map(({ path }) => path)],
      environments: targets.map(({ name }) => name),
      repos,
      members
    }
  })

/** Python is asked for its version only where the prefixes have modules for several. */
const moduleFolders = (prefixes: ReadonlyArray<string>) =>
  Effect.gen(function* () {
    const libraries = prefixes.flatMap((prefix) => [joinPath(prefix, "lib64"), joinPath(prefix, "lib")])
    const listings = yield* (yield* Fs).listFolders(libraries)
    const candidates = libraries.flatMap((library, i) =>
      [listings[i]]
        .flat()
        .filter((name) => typeof name === "string" && /^python\d+\.\d+$/.test(name))
        .map((name) => `${library}/${name}/site-packages`)
    )
    const folders = yield* Effect.filter(candidates, exists)
    const versionOf = (folder: string) => baseName(parentFolder(folder))
    if (new Set(folders.map(versionOf)).size < 2) return folders
    const version = yield* targetPythonVersion
    return folders.filter((folder) => versionOf(folder) === `python${version}`)
  })

export interface ExecPlan {
  /** The variables, as changes to those that are inherited. */
  readonly runtimeOver: (inherited: Environment) => Runtime
  readonly members: ReadonlyArray<EnvironmentMember>
  readonly argv: ReadonlyArray<string>
}

/** Leading `NAME=VALUE` words are applied, and the rest are given back. */
export const planExec = (
  home: Home,
  selection: ExecSelection,
  words: ReadonlyArray<string>
): Effect.Effect<ExecPlan, InstallError | ProcessError, HomeServices> =>
  Effect.gen(function* () {
    const { VIRTUAL_ENV } = (yield* Host).environment
    const { paths, environments, repos, members } = yield* findPrefixes(home, selection)
    const present = (folder: string) =>
      Effect.filter(
        paths.map((path) => joinPath(path, folder)),
        exists
      )
    const searchPaths = {
      PATH: yield* present("bin"),
      PYTHONPATH: yield* moduleFolders(paths),
      GEM_PATH: yield* present(GEM_FOLDER)
    }
    const checkouts = selection.dev ? yield* listCheckouts(home) : []
    const virtualModules = VIRTUAL_ENV ? yield* moduleFolders([VIRTUAL_ENV]) : []
    const assignments: Array<readonly [string, string]> = []
    for (let pair = splitAssignment(words[0] ?? ""); pair; pair = splitAssignment(words[assignments.length] ?? ""))
      assignments.push(pair)
    const runtimeOver = (inherited: Environment) => {
      const runtime = new Runtime(inherited)
      for (const [name, folders] of Object.entries(searchPaths)) runtime.prepend(name, folders)
      for (const member of members.toReversed()) runtime.apply(member.runtime, member.root)
      for (const checkout of checkouts) runtime.apply(checkout.environ, checkout.path)
      runtime.prepend("PYTHONPATH", virtualModules)
      for (const [name, value] of assignments) runtime.set(name, value)
      runtime.set("VEE_EXEC_PATH", paths.join(":"))
      runtime.set("VEE_EXEC_PREFIX", paths[0] ?? "")
      runtime.set("VEE_EXEC_ENV", environments.join(","))
      runtime.set("VEE_EXEC_REPO", repos.join(","))
      if (selection.dev) runtime.set("VEE_EXEC_ARGS", selectingFlags(selection))
      return runtime
    }
    return { runtimeOver, members, argv: words.slice(assignments.length) }
  })

// Finds the installs that may serve a source, and fetches when only that can tell.

import * as Effect from "effect/Effect"
import type { InvalidFile } from "../../../domain/errors/errors.ts"
import { inputsOf, isSettled, versionStart } from "../../../domain/home/identity.ts"
import type { Install } from "../../../domain/home/installs.ts"
import { flagValue, hasFlag } from "../../../domain/manifest/source.ts"
import type { LocatedSource } from "../../../domain/manifest/sourceList.ts"
import { shortHash } from "../../../domain/text/hash.ts"
import { Host } from "../../../services/Host.ts"
import { caution } from "../../site/messages.ts"
import { exists } from "../../support/files/files.ts"
import { outsideHookTexts } from "../build/hooks.ts"
import { fetchLocal } from "../fetch/fetchLocal.ts"
import { fetchGit, fetchHttp, fetchPypi } from "../fetch/fetchRemote.ts"
import type { FetchError, Material } from "../fetch/material.ts"
import type { Progress } from "../fetch/progress.ts"
import { type Home, type HomeServices, inHome } from "../home/home.ts"
import type { targetPythonVersion } from "../home/targetPython.ts"
import { installsStarting } from "../installRecords/installs.ts"

export interface Prepared {
  readonly inputs: string
  /** The installs that have the source's inputs and content, newest first. */
  readonly current: ReadonlyArray<Install>
  /** Undefined if nothing had to be fetched to know. */
  readonly material: Material | undefined
}

export interface Purpose {
  readonly force: boolean
  readonly isDependency: boolean
  readonly python: typeof targetPythonVersion
}

export const fetchMaterial = (
  home: Home,
  source: LocatedSource,
  inputs: string,
  progress: Progress,
  earlier: ReadonlyArray<Install> = []
): Effect.Effect<Material, FetchError, HomeServices> => {
  const { kind } = source.origin
  if (kind === "file") return fetchLocal(source, earlier)
  if (kind !== "http" && kind !== "git" && kind !== "pypi") {
    // gem and brew fetch for themselves.
    return Effect.succeed({
      version: source.pin ?? shortHash(inputs),
      content: "",
      kind: "none",
      path: "",
      isCached: false,
      extract: () => Effect.void
    })
  }
  const fetch = { http: fetchHttp, git: fetchGit, pypi: fetchPypi }[kind]
  const fetching: Effect.Effect<Material, FetchError, HomeServices> = fetch(home, source, progress)
  return Effect.sync(() => progress.set(source.name, "")).pipe(
    Effect.andThen(fetching),
    Effect.ensuring(Effect.sync(() => progress.delete(source.name)))
  )
}

export const prepare = (
  home: Home,
  source: LocatedSource,
  { force, isDependency, python }: Purpose,
  progress: Progress
): Effect.Effect<Prepared, FetchError | InvalidFile, HomeServices> =>
  Effect.gen(function* () {
    const { platform, arch } = yield* Host
    const inputs = inputsOf(source, `${platform}-${arch}`, [
      ...(yield* outsideHookTexts(source)),
      source.recipe?.text ?? ""
    ])
    const named = flagValue(source, "install-name")?.replace(/\/+$/, "")
    const start = named ?? `${source.name}/${hasFlag(source, "provides") ? "" : versionStart(source)}`
    const alike = force
      ? []
      : (yield* installsStarting(inHome(home, "installs", start))).filter(({ record }) => record.inputs === inputs)
    const version = alike.some(({ record }) => record.python) ? yield* python : undefined
    const earlier = alike.filter(({ record }) => !record.python || record.python === version)
    const settled = earlier.filter(
      ({ record }) => source.standing !== "fresh" && isSettled(source, record, isDependency)
    )
    if (settled.length > 0) return { inputs, current: settled, material: undefined }
    if (
      source.origin.kind === "file" &&
      !source.checksum &&
      earlier.length > 0 &&
      !(yield* exists(source.origin.address))
    ) {
      yield* caution(`${source.origin.address} has gone, so the last install of ${source.name} is used`)
      return { inputs, current: earlier, material: undefined }
    }
    const material = yield* fetchMaterial(home, source, inputs, progress, earlier)
    return { inputs, current: earlier.filter(({ record }) => record.content === material.content), material }
  })

// A saved context is not resolved again. It names the repository of each of its packages, and breaks if one goes from there.
import * as Effect from "effect/Effect"
import { type Handle, readRxt } from "../../../domain/context/rxt.ts"
import { InvalidFile, Refusal } from "../../../domain/errors/errors.ts"
import type { PackagePlace } from "../../../domain/package/place.ts"
import type { EnvironmentImpact } from "../../../domain/query/impact.ts"
import { qualifiedName, textsOf } from "../../../domain/requirement/requirement.ts"
import { absolutePath, baseName, joinPath, parentFolder } from "../../../domain/text/path.ts"
import { compareText } from "../../../domain/text/words.ts"
import { Fs, FsError } from "../../../services/Fs.ts"
import { loadHandles } from "../../resolving/context/savedContext.ts"
import { isFolder } from "../../resolving/repository/location.ts"
import type { Site } from "../../site/site.ts"
import { entriesIn, exists, fromWorkingFolder, readText, realPathOf, statOf } from "../../support/files/files.ts"
import type { SurveyLine } from "../../support/terminal/surveyLine.ts"

export interface FoundContext {
  readonly file: string
  readonly request: ReadonlyArray<string>
  /** With the real paths of their repositories. */
  readonly holds: ReadonlyArray<Handle>
  readonly isBundle: boolean
  /** Why it cannot be used as things are. */
  readonly fault: string | null
}

/** Links are followed last, and each folder is entered once. */
const filesBelow = (tops: ReadonlyArray<string>, faults: Array<FsError>) =>
  Effect.gen(function* () {
    const files: Array<string> = []
    const entered = new Set<string>()
    const folders = [...tops].reverse()
    const links: Array<string> = []
    const enter = (folder: string) =>
      Effect.gen(function* () {
        const real = yield* realPathOf(folder)
        if (entered.has(real)) return
        entered.add(real)
        for (const { name, kind } of yield* entriesIn(folder)) {
          const path = joinPath(folder, name)
          if (kind === "folder") folders.push(path)
          else if (kind === "link") links.push(path)
          else if (kind === "file" && name.endsWith(".rxt")) files.push(path)
        }
      })
    const follow = (link: string) =>
      Effect.gen(function* () {
        const stat = yield* Effect.catchIf(
          statOf(link),
          ({ code }) => code === "ELOOP",
          () => Effect.succeed(undefined)
        )
        if (stat?.kind === "folder") folders.push(link)
        else if (stat?.kind !== "other" && link.endsWith(".rxt")) files.push(link)
      })
    while (folders.length + links.length > 0) {
      const step = folders.length > 0 ? enter(folders.pop() as string) : follow(links.pop() as string)
      yield* Effect.catchAll(step, (fault) => Effect.succeed(faults.push(fault)))
    }
    return files.sort(compareText)
  })

const filesAt = (paths: ReadonlyArray<string>, faults: Array<FsError>) =>
  Effect.gen(function* () {
    const files: Array<string> = []
    const folders: Array<string> = []
    for (const path of yield* Effect.forEach(paths, fromWorkingFolder)) {
      const stat = yield* statOf(path)
      if (!stat)
        return yield* new Refusal({
          code: "path-not-found",
          problem: `${path} does not exist`,
          hint: "name saved contexts, suites or folders that hold them; requests go in the file of --requests"
        })
      if (stat.kind === "folder") folders.push(path)
      else if (["suite.yaml", "bundle.yaml"].includes(baseName(path))) folders.push(parentFolder(path))
      else files.push(path)
    }
    return new Set([...files, ...(yield* filesBelow(folders, faults))])
  })

const keyOf = ({ location, name, version }: PackagePlace): string => `${location} ${name} ${version.key}`

/** `loadable` has the variants that other contexts have been seen to load. */
const readContext = (site: Site, file: string, loadable: Set<string>) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const { context, handles } = yield* readRxt(file, yield* readText(file))
    const folder = parentFolder(file)
    const locations = new Map<string, string>()
    for (const location of new Set(handles.map((handle) => handle.location)))
      locations.set(location, isFolder(location) ? yield* fs.realPath(absolutePath(folder, location)) : location)
    const holds = handles.map((handle) => ({ ...handle, location: locations.get(handle.location) as string }))
    const variantKey = (handle: Handle) => `${keyOf(handle)} ${handle.index}`
    const untried = holds.filter((handle) => !loadable.has(variantKey(handle)))
    const fault = yield* Effect.match(loadHandles(site, file, untried, context.paths), {
      onFailure: (error) => (error.file === file ? error.problem : error.message),
      onSuccess: () => (context.status === "solved" ? null : (context.failureDescription ?? "it has no resolve"))
    })
    if (fault === null) for (const handle of untried) loadable.add(variantKey(handle))
    const isBundle = yield* exists(joinPath(folder, "bundle.yaml"))
    return { file, request: textsOf(context.request), holds, isBundle, fault } satisfies FoundContext
  })

/** A file that is damaged fails for everyone. Of one that is closed to this user nothing is known. */
export const findContexts = (site: Site, paths: ReadonlyArray<string>, show: SurveyLine["show"]) =>
  Effect.gen(function* () {
    const faults: Array<FsError> = []
    const contexts: Array<FoundContext> = []
    const loadable = new Set<string>()
    const files = [...(yield* filesAt(paths, faults))]
    for (const [i, file] of files.entries()) {
      const found = yield* Effect.merge(readContext(site, file, loadable))
      if ("holds" in found) contexts.push(found)
      else if (found instanceof FsError && found.code !== "ENOENT" && found.code !== "ELOOP") faults.push(found)
      else if (!file.endsWith(".rxt"))
        return yield* new InvalidFile({
          file,
          problem: "it is not a saved context",
          hint: "name an .rxt file, a suite or a folder; a file of requests goes after --requests"
        })
      else contexts.push({ file, request: [], holds: [], isBundle: false, fault: found.message })
      yield* show("reading saved contexts", i + 1, files.length)
    }
    return { contexts, unreadable: faults.map(({ path, message }) => ({ path, problem: message })) }
  })

export const impactOnContexts = (
  contexts: ReadonlyArray<FoundContext>,
  removed: ReadonlyArray<PackagePlace>
): Array<EnvironmentImpact> => {
  const gone = new Set(removed.map(keyOf))
  return contexts.map(({ file, request, holds, fault }) => {
    if (fault !== null) return { request, file, outcome: "failing", changes: [], why: fault }
    const why = holds
      .filter((handle) => gone.has(keyOf(handle)))
      .map(({ name, version, location }) => `It holds ${qualifiedName(name, version)} from ${location}.`)
      .join("\n")
    return { request, file, outcome: why ? "broken" : "same", changes: [], why: why || null }
  })
}

import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import type { Context } from "../../../domain/context/context.ts"
import { type Handle, readRxt, writeRxt } from "../../../domain/context/rxt.ts"
import { InvalidFile } from "../../../domain/errors/errors.ts"
import { hasVariant, type Package } from "../../../domain/package/package.ts"
import { qualifiedName } from "../../../domain/requirement/requirement.ts"
import { absolutePath, joinPath, parentFolder } from "../../../domain/text/path.ts"
import type { FsError } from "../../../services/Fs.ts"
import { print } from "../../../services/Output.ts"
import { debug } from "../../site/messages.ts"
import type { Services, Site } from "../../site/site.ts"
import { exists, fromWorkingFolder, inputPath, readText } from "../../support/files/files.ts"
import { replaceFile } from "../../support/files/replace.ts"
import { rememberingReader } from "../cache/rememberingReader.ts"
import { Witness } from "../cache/Witness.ts"
import { locateVariants } from "../repository/locateVariant.ts"
import { isFolder } from "../repository/location.ts"
import { Repositories } from "../repository/Repositories.ts"
import { track } from "../resolve/tracking.ts"

/** `-` is standard output. */
export const saveContext = (context: Context, path: string): Effect.Effect<void, FsError, Services> =>
  path === "-"
    ? print(writeRxt(context))
    : Effect.flatMap(fromWorkingFolder(path), (file) => replaceFile(file, writeRxt(context)))

const loadFrom = (
  site: Site,
  file: string,
  location: string,
  handles: ReadonlyArray<Handle>,
  expandsIn: ReadonlyArray<string>
) =>
  Effect.gen(function* () {
    // A bundle's locations are relative to its context file.
    const path = isFolder(location) ? absolutePath(parentFolder(file), location) : location
    const repositories = yield* Repositories.open(site, [path], {
      withIgnored: true,
      reader: yield* rememberingReader(site.settings, new Witness(yield* Clock.currentTimeMillis)),
      expandsIn
    })
    yield* Effect.all(yield* repositories.list(handles.map(({ name }) => name)))
    const packages = yield* repositories.load(handles)
    const found = new Map<Handle, Package>()
    for (const [i, handle] of handles.entries()) {
      const pkg = packages[i]
      if (pkg instanceof InvalidFile) return yield* pkg
      if (pkg && (yield* hasVariant(pkg, handle.index))) found.set(handle, pkg)
      else {
        const name = qualifiedName(handle.name, handle.version)
        const problem = pkg
          ? `the variants of ${name} in ${location} have changed`
          : `${name} is no longer in ${location}`
        return yield* new InvalidFile({ file, problem, hint: "resolve the request again" })
      }
    }
    return found
  })

/** Finds the variants that `file` names. `paths` is the search path that they were resolved with. */
export const loadHandles = (
  site: Site,
  file: string,
  handles: ReadonlyArray<Handle>,
  paths = site.settings.packages_path
) =>
  Effect.gen(function* () {
    const found = yield* Effect.forEach(new Set(handles.map(({ location }) => location)), (location) =>
      loadFrom(
        site,
        file,
        location,
        handles.filter((handle) => handle.location === location),
        paths
      )
    )
    const packages = new Map(found.flatMap((each) => [...each]))
    const chosen = handles.map((handle) => ({ package: packages.get(handle) as Package, index: handle.index }))
    return yield* locateVariants(site.settings, chosen)
  })

/** Reads a saved context, and its packages' definitions as they are now. `-` is standard input. */
export const loadContext = (site: Site, path: string): Effect.Effect<Context, FsError | InvalidFile, Services> =>
  Effect.gen(function* () {
    const file = yield* inputPath(path)
    const { context, handles } = yield* readRxt(file, yield* readText(file))
    const bundle = (yield* exists(joinPath(parentFolder(file), "bundle.yaml"))) ? parentFolder(file) : undefined
    const loaded = { ...context, bundle, variants: yield* loadHandles(site, file, handles, context.paths) }
    yield* debug(site.settings, "debug_file_loads", `read ${file}`)
    yield* track(site, "sourced", loaded)
    return loaded
  })

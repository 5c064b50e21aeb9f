// A client's next request is usually about the context that it has just been given. Its definitions are then still in
// memory, and checking their stamps costs far less than finding them again.
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import type { Handle } from "../../domain/context/rxt.ts"
import { definitionNamesOf } from "../../domain/package/layout.ts"
import { hasVariant, packageAt, type Variant } from "../../domain/package/package.ts"
import { parentFolder } from "../../domain/text/path.ts"
import { recallDefinitions } from "../../workflows/resolving/cache/rememberingReader.ts"
import { locateVariants } from "../../workflows/resolving/repository/locateVariant.ts"
import type { Site } from "../../workflows/site/site.ts"

/** By handle, the variants whose definitions are remembered and unchanged. */
export const recallVariants = ({ settings }: Site, handles: ReadonlyArray<Handle>) =>
  Effect.gen(function* () {
    // A file of any later name could have been displaced by one beside it.
    const [firstName] = definitionNamesOf(settings)
    const onDisk = handles.filter(({ location, version }) => location.startsWith("/") && version.text !== "")
    const files = onDisk.map(({ location, name, version }) => `${location}/${name}/${version.text}/${firstName}`)
    const definitions = yield* recallDefinitions(settings, files)
    const known = onDisk.flatMap((handle, i) => {
      const definition = definitions[i]
      const pkg = definition && packageAt(handle, parentFolder(definition.file), definition)
      const exists = pkg && Either.getOrUndefined(hasVariant(pkg, handle.index))
      return exists ? [{ handle, package: pkg, index: handle.index }] : []
    })
    const variants = yield* locateVariants(settings, known)
    return new Map(known.map(({ handle }, i) => [handle, variants[i] as Variant]))
  })

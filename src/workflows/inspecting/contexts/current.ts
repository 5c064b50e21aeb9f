import * as Effect from "effect/Effect"
import { parseRequirement } from "../../../domain/requirement/requirement.ts"
import { contextFile } from "../../resolving/context/obtainContext.ts"
import { loadContext } from "../../resolving/context/savedContext.ts"
import { notInContext } from "../../resolving/context/why.ts"
import type { Site } from "../../site/site.ts"

/** The package of that name in the caller's context. */
export const currentPackage = (site: Site, request: string) =>
  Effect.gen(function* () {
    const { name } = yield* parseRequirement(request)
    const context = yield* loadContext(site, yield* contextFile(site, undefined))
    return {
      context,
      package:
        context.variants.find((variant) => variant.package.name === name)?.package ??
        (yield* notInContext(context, name))
    }
  })

import * as Effect from "effect/Effect"
import type { Context, ResolveInputs } from "../../../domain/context/context.ts"
import { withoutCredentials } from "../../../domain/remote/address.ts"
import { Host } from "../../../services/Host.ts"
import { currentSeconds } from "../../site/machine/clock.ts"
import type { Site } from "../../site/site.ts"

/** A solved context with no packages yet, made here and now. */
export const blankContext = ({ settings, system }: Site, inputs: ResolveInputs): Effect.Effect<Context, never, Host> =>
  Effect.zipWith(Host, currentSeconds, ({ installation }, created) => {
    const { user, hostname: host, platform, arch, os, rez_version: rezVersion } = system
    return {
      ...inputs,
      paths: inputs.paths.map(withoutCredentials),
      status: "solved",
      variants: [],
      ephemerals: [],
      failureDescription: null,
      graph: "",
      origin: { user, host, platform, arch, os, created, rezVersion, installation },
      solveSeconds: 0,
      loadSeconds: 0,
      loadedPackages: 0,
      caching: true,
      packageCaching: true,
      packageCacheAsync: settings.package_cache_async,
      fromCache: false,
      appendSystemPath: true,
      parentSuite: null
    }
  })

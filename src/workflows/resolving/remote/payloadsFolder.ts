import * as Effect from "effect/Effect"
import type { Settings } from "../../../domain/config/table.ts"
import { PAYLOADS } from "../../../domain/remote/fetched.ts"
import { absolutePath, joinPath } from "../../../domain/text/path.ts"
import type { Fs } from "../../../services/Fs.ts"
import { Host } from "../../../services/Host.ts"
import { statIfAny } from "../../support/files/files.ts"

const STICKY = 0o1000

/** It holds `NAME/ID` for each package that has been fetched. The users of a sticky folder do not trust each other. */
export const payloadsFolder = ({ remote_payloads_path: chosen }: Settings): Effect.Effect<string, never, Fs | Host> =>
  Effect.gen(function* () {
    const { cacheFolder, workingFolder, userId, user } = yield* Host
    if (!chosen) return joinPath(cacheFolder, PAYLOADS)
    const folder = absolutePath(workingFolder, chosen)
    const isSticky = ((yield* statIfAny(folder))?.mode ?? 0) & STICKY
    return joinPath(folder, isSticky ? `${PAYLOADS}-${userId ?? user}` : PAYLOADS)
  })

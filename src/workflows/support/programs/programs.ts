import * as Effect from "effect/Effect"
import { absolutePath, joinPath, splitPathList } from "../../../domain/text/path.ts"
import { Fs } from "../../../services/Fs.ts"
import { Host } from "../../../services/Host.ts"
import { type Captured, Process, type ProcessError, type RunOptions } from "../../../services/Process.ts"

/** The first executable file called `name` on `searchPath`, by default the caller's PATH, or in `alsoIn`. */
export const findProgram = (
  name: string,
  alsoIn: ReadonlyArray<string> = [],
  searchPath?: string
): Effect.Effect<string | undefined, never, Fs | Host> =>
  Effect.gen(function* () {
    const { environment, workingFolder } = yield* Host
    const folders = name.includes("/") ? [""] : [...splitPathList(searchPath ?? environment.PATH ?? ""), ...alsoIn]
    const paths = folders.map((folder) => absolutePath(workingFolder, folder ? joinPath(folder, name) : name))
    const stats = yield* (yield* Fs).statAll(paths)
    return paths.find((_, i) => stats[i]?.kind === "file" && stats[i].executable)
  })

/** Runs a program to its end with the caller's own variables. A status other than 0 is no error. */
export const runAsCaller = (
  argv: ReadonlyArray<string>,
  options: Omit<RunOptions, "environment"> = {}
): Effect.Effect<Captured, ProcessError, Host | Process> =>
  Effect.flatMap(Effect.all([Process, Host]), ([processes, { environment }]) =>
    processes.run(argv, { ...options, environment })
  )

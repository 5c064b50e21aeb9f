import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type * as Scope from "effect/Scope"
import { joinPath } from "../../domain/text/path.ts"
import { Fs } from "../../services/Fs.ts"
import { Host } from "../../services/Host.ts"
import { Process } from "../../services/Process.ts"
import { Python, PythonUnavailable } from "../../services/Python.ts"
import { probe } from "../../workflows/site/machine/facts.ts"
import { findProgram } from "../../workflows/support/programs/programs.ts"
import { isEnding } from "./signals.ts"
import { Worker } from "./Worker.ts"
import { type StartWorker, spawnWorker } from "./workerProcess.ts"

// No real interpreter is this small, and a version manager's script costs many times Python's own start.
const LARGEST_SCRIPT = 4096

const findPython = (otherPath: string | undefined) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const { environment } = yield* Host
    const named = environment.REEVE_PYTHON
    const program =
      (yield* findProgram(named || "python3")) ?? (otherPath && (yield* findProgram(named || "python3", [], otherPath)))
    if (!program)
      return yield* new PythonUnavailable({ reason: named ? `${named} was not found` : "python3 is not on PATH" })
    // A Python that the site names keeps its site-packages.
    if (named) return [program, "-I"]
    const [stat] = yield* fs.statAll([program])
    if ((stat?.size ?? 0) > LARGEST_SCRIPT) return [program, "-I", "-S"]
    const real = (yield* probe({
      argv: [program, "-I", "-S", "-c", "import sys; print(sys.executable)"],
      environment
    }))?.trim()
    const [stillThere] = real ? yield* fs.statAll([real]) : []
    return [real && stillThere ? real : program, "-I", "-S"]
  })

/** `printsTo` is the descriptor that a package's own `print` goes to. `otherPath` is searched after PATH. */
export const livePython = (
  printsTo: 1 | 2,
  otherPath?: string,
  startWorker: StartWorker = spawnWorker
): Effect.Effect<Python["Type"], never, Fs | Host | Process | Scope.Scope> =>
  Effect.gen(function* () {
    const services = yield* Effect.context<Fs | Host | Process>()
    const { installation, environment, workingFolder, pid, commandLine = ["reeve"] } = yield* Host
    const processes = yield* Process
    let current: Worker | undefined
    yield* Effect.addFinalizer(() => Effect.sync(() => current?.stop()))
    const start = Effect.map(Effect.provide(findPython(otherPath), services), (command) => {
      if (current?.isRunning) return current
      const argv = [...command, joinPath(installation, "runtime/python/worker.py")]
      current = new Worker({ argv, environment, printsTo, folder: workingFolder }, startWorker)
      current.tell({ argv: commandLine })
      // A signal sent to the launcher alone ends only it, and a package's Python may never end.
      current.watch(() => Effect.runSync(processes.isRunning(pid)))
      return current
    })
    // A definition that crashes the worker must not take the others with it, so one that has ended is replaced.
    const worker = Effect.suspend(() => (current?.isRunning ? Effect.succeed(current) : start))
    // Other calls share the worker, so only a signal stops it.
    const abortIfEnding = Effect.promise(async () => isEnding() && current?.abort())
    return {
      warmUp: Effect.ignore(worker),
      call: (request, answer) =>
        Effect.gen(function* () {
          const conversation = (yield* worker).converse()
          let message = yield* conversation({ request })
          while ("query" in message) message = yield* conversation({ answer: yield* answer(message.query) })
          return message.reply
        }).pipe(Effect.onInterrupt(() => abortIfEnding))
    }
  })

export const PythonLive = (printsTo: 1 | 2): Layer.Layer<Python, never, Fs | Host | Process> =>
  Layer.scoped(Python, livePython(printsTo))

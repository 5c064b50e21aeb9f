// The machine as one caller of the engine sees it: the live services, made into values of its request.
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import type * as Scheduler from "effect/Scheduler"
import type { Request } from "../../../domain/engine/protocol.ts"
import { Client } from "../../../services/Client.ts"
import { Fs } from "../../../services/Fs.ts"
import { Host } from "../../../services/Host.ts"
import { Lock } from "../../../services/Lock.ts"
import { Memcache } from "../../../services/Memcache.ts"
import { Output } from "../../../services/Output.ts"
import { Packer } from "../../../services/Packer.ts"
import { Process } from "../../../services/Process.ts"
import { Store } from "../../../services/Store.ts"
import { clientOf, INCOMING, linesOf, OUTGOING } from "../Client.ts"
import { runChild } from "../child.ts"
import { hostOf } from "../Host.ts"
import { liveLock } from "../Lock.ts"
import { liveMemcache } from "../Memcache.ts"
import { livePacker } from "../Packer.ts"
import { launcherCode, liveProcess } from "../Process.ts"
import { livePython } from "../Python.ts"
import { listeningScheduler } from "../runMain.ts"
import { liveStore } from "../Store.ts"
import type { StartWorker } from "../workerProcess.ts"
import { callersFs } from "./callersFs.ts"
import type { Circumstances } from "./identity.ts"
import { type Launcher, openPipeOf } from "./Launcher.ts"
import { codeToBecome, type ExpectedWorkers } from "./workers.ts"

const LONGEST_TURN_MILLISECONDS = 10

/** What the engine lends to each caller. */
export interface Common {
  readonly installation: string
  readonly workers: ExpectedWorkers
  /** The path of `setsid`. */
  readonly setsid: string
  /** Called at each request of a client of `reeve serve`. */
  readonly noteUse: () => void
}

export class Caller {
  /** The code that its launcher is to run at the end. */
  launch = ""
  readonly services: Context.Context<Fs | Host | Lock | Memcache | Output | Process>
  private readonly startWorker: StartWorker
  private hasClient = false

  /** Ends the engine's work, and has the launcher run the command by itself. */
  private readonly decline = Effect.suspend(() => {
    this.launcher.finish("declined")
    return Effect.interrupt
  })

  constructor(
    private readonly launcher: Launcher,
    readonly request: Request,
    private readonly circumstances: Circumstances,
    private readonly common: Common
  ) {
    const { folder, processors } = circumstances
    const host = hostOf(common.installation, {
      variables: request.variables,
      args: request.args,
      folder,
      processors: () => processors,
      isTerminal: (descriptor) => request.terminals.includes(descriptor)
    })
    this.startWorker = common.workers.starterFor(launcher, host.environment, folder)
    this.services = Context.make(Fs, callersFs(folder, this.decline)).pipe(
      Context.add(Host, { ...host, engineRuns: true }),
      Context.add(Lock, liveLock),
      Context.add(Memcache, liveMemcache),
      Context.add(Packer, this.packer()),
      Context.add(Output, {
        print: (text) => launcher.ask("output", text),
        report: (text) => launcher.ask("errors", text)
      }),
      Context.add(Process, this.processes(host)),
      Context.add(Store, liveStore(folder))
    )
  }

  readonly python = (printsTo: 1 | 2) => livePython(printsTo, undefined, this.startWorker)

  /** Every step of a fiber is a task of its scheduler, so here the process takes on the caller's umask and time zone. */
  scheduler(): Scheduler.Scheduler {
    const { TZ } = this.request.variables
    return listeningScheduler(LONGEST_TURN_MILLISECONDS, () => {
      process.umask(this.circumstances.umask)
      if (process.env.TZ === TZ) return
      if (TZ === undefined) delete process.env.TZ
      else process.env.TZ = TZ
    })
  }

  /** The program that started this caller's `reeve serve`. */
  readonly client: Effect.Effect<Client["Type"]> = Effect.suspend(() => {
    const input = openPipeOf(this.launcher.pid, INCOMING, "read")
    const output = openPipeOf(this.launcher.pid, OUTGOING, "write")
    this.launcher.onGone(() => [input?.destroy(), output?.destroy()])
    if (!input || !output) return this.decline
    this.hasClient = true
    input.on("data", this.common.noteUse)
    const lines = linesOf(input)
    const ends = { lines: () => lines, write: (text: string) => void output.write(text) }
    return Effect.succeed(Client.of(clientOf(this.services, ends, this.startWorker)))
  })

  /**
   * A download takes long, so a command makes it by itself. `reeve serve` cannot start again without losing its client's
   * request, so it unpacks here, a piece at a time between the turns of other callers, who have other umasks.
   */
  private packer(): Packer["Type"] {
    const usual = livePacker(() => process.umask(this.circumstances.umask))
    return {
      ...usual,
      willUnpack: Effect.suspend(() => (this.hasClient ? Effect.void : this.decline)),
      pack: (...args) => (this.hasClient ? usual.pack(...args) : this.decline),
      unpack: (...args) => (this.hasClient ? usual.unpack(...args) : this.decline)
    }
  }

  private processes({ environment: own, workingFolder }: Host["Type"]): Process["Type"] {
    const { launcher, common, decline } = this
    const usual = liveProcess(undefined)
    return {
      capture: (argv, { environment, input }) => runChild(argv, { environment, startsIn: workingFolder }, input),
      run: (argv, options) =>
        options.output === "terminal" ? decline : runChild(argv, { ...options, startsIn: workingFolder }),
      detach: (argv, environment) => launcher.ask("detach", codeToBecome([common.setsid, ...argv], own, environment)),
      isRunning: (pid) => (pid === launcher.pid ? Effect.sync(() => !launcher.isGone) : usual.isRunning(pid)),
      handOver: (launch) =>
        Effect.sync(() => {
          this.launch = launcherCode(launch)
        })
    }
  }
}

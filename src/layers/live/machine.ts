// The one place that composes the live layers, for the command line, the API and the harness.
// Each export is a function, so that the bundle of `env` leaves out the layers that it does not call for.
import * as Context from "effect/Context"
import * as Layer from "effect/Layer"
import { Fs } from "../../services/Fs.ts"
import { Host } from "../../services/Host.ts"
import { Lock } from "../../services/Lock.ts"
import { Memcache } from "../../services/Memcache.ts"
import { Output } from "../../services/Output.ts"
import { Packer } from "../../services/Packer.ts"
import { Process } from "../../services/Process.ts"
import { Store } from "../../services/Store.ts"
import { AmqpLive } from "./Amqp.ts"
import { ArchiveLive } from "./Archive.ts"
import { ClientLive } from "./Client.ts"
import { EngineLive } from "./Engine.ts"
import { liveFs } from "./Fs.ts"
import { GitLive } from "./Git.ts"
import { liveHost } from "./Host.ts"
import { HttpLive } from "./Http.ts"
import { liveLock } from "./Lock.ts"
import { MailLive } from "./Mail.ts"
import { liveMemcache } from "./Memcache.ts"
import { liveOutput } from "./Output.ts"
import { livePacker } from "./Packer.ts"
import { liveProcess } from "./Process.ts"
import { PythonLive } from "./Python.ts"
import { withStarting } from "./running.ts"
import { liveStore } from "./Store.ts"

/** These need no setting up, and building them as layers would cost every launch 6 ms. */
export const launchServices = (installation: string, launcher?: number) =>
  Context.make(Fs, liveFs).pipe(
    Context.add(Host, liveHost(installation)),
    Context.add(Lock, liveLock),
    Context.add(Memcache, liveMemcache),
    Context.add(Output, liveOutput),
    Context.add(Packer, livePacker()),
    Context.add(Process, liveProcess(launcher)),
    Context.add(Store, liveStore())
  )

const homeServices = () => Layer.mergeAll(ArchiveLive, GitLive, HttpLive)

/** What the other commands need on top of a launch's. */
export const commandServices = () => Layer.mergeAll(homeServices(), AmqpLive, MailLive, ClientLive, EngineLive)

const launchLayer = (installation: string) =>
  Layer.syncContext(() => Context.add(launchServices(installation), Process, withStarting(liveProcess(undefined))))

/** A package's `print` stays out of a program's standard output. */
export const programPython = (installation: string) => Layer.provide(PythonLive(2), launchLayer(installation))

export const programServices = (installation: string) =>
  Layer.provideMerge(Layer.merge(homeServices(), PythonLive(2)), launchLayer(installation))

import * as Layer from "effect/Layer"
import { ArchiveLive } from "../layers/live/Archive.ts"
import { FsLive } from "../layers/live/Fs.ts"
import { GitLive } from "../layers/live/Git.ts"
import { HostLive, installationOf } from "../layers/live/Host.ts"
import { HttpLive } from "../layers/live/Http.ts"
import { LockLive } from "../layers/live/Lock.ts"
import { MemcacheLive } from "../layers/live/Memcache.ts"
import { OutputLive } from "../layers/live/Output.ts"
import { ProcessLive } from "../layers/live/Process.ts"
import { PythonLive } from "../layers/live/Python.ts"
import type { HomeServices } from "../workflows/homes/home/home.ts"

export const machine = Layer.mergeAll(
  FsLive,
  HostLive(installationOf(import.meta.url)),
  LockLive,
  MemcacheLive,
  OutputLive,
  ProcessLive(undefined)
)

/** The real machine. It takes the process's variables and working folder as they are when it is built. */
export const ReeveLive: Layer.Layer<HomeServices> = Layer.provideMerge(
  Layer.mergeAll(ArchiveLive, GitLive, HttpLive, PythonLive(2)),
  machine
)

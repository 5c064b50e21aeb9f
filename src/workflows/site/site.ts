import type { System } from "../../domain/config/system.ts"
import type { Settings } from "../../domain/config/table.ts"
import type { Definition } from "../../domain/package/definition.ts"
import type { MemoryRepository } from "../../domain/package/inMemory.ts"
import type { Environment } from "../../domain/text/expand.ts"
import type { EnvironChanges } from "../../domain/worker/protocol.ts"
import type { Fs } from "../../services/Fs.ts"
import type { Host } from "../../services/Host.ts"
import type { Lock } from "../../services/Lock.ts"
import type { Memcache } from "../../services/Memcache.ts"
import type { Output } from "../../services/Output.ts"
import type { Process } from "../../services/Process.ts"
import type { Python } from "../../services/Python.ts"

/** The services that the workflows are written against. */
export type Services = Fs | Host | Lock | Memcache | Output | Process | Python

/** The settings and the machine that a command runs under. Workflows take it as an argument. */
export interface Site {
  readonly settings: Settings
  readonly system: System
  /** The caller's, with `environChanges`. */
  readonly environment: Environment
  /** What Python settings files did to `os.environ`. */
  readonly environChanges: EnvironChanges
  /** The real path of `local_packages_path`. */
  readonly localRepository: string
  /** A calling program's `memory@` repositories, by path. A command has none, and refuses such a path. */
  readonly memory?: Readonly<Record<string, MemoryRepository>>
  /** The settings files that were looked for, and those that were read, lowest first. */
  readonly sources: { readonly sought: ReadonlyArray<string>; readonly files: ReadonlyArray<Definition> }
}

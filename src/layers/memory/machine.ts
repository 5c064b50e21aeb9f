import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type { Message } from "../../services/Amqp.ts"
import { Fs } from "../../services/Fs.ts"
import type { Host } from "../../services/Host.ts"
import type { Letter } from "../../services/Mail.ts"
import type { Launch } from "../../services/Process.ts"
import type { Python } from "../../services/Python.ts"
import { AmqpMemory } from "./Amqp.ts"
import { ArchiveMemory } from "./Archive.ts"
import { ClientMemory, type Conversation } from "./Client.ts"
import { EngineMemory } from "./Engine.ts"
import { FsMemory } from "./Fs.ts"
import { Faults } from "./faults.ts"
import { GitMemory } from "./Git.ts"
import { HostMemory } from "./Host.ts"
import { HttpMemory, type Web } from "./Http.ts"
import { LockMemory } from "./Lock.ts"
import { MailMemory } from "./Mail.ts"
import { MemcacheMemory, type MemoryServer } from "./Memcache.ts"
import { type Described, MemoryDisk } from "./MemoryDisk.ts"
import { MemoryGit } from "./MemoryGit.ts"
import { OutputMemory } from "./Output.ts"
import { PackerMemory } from "./Packer.ts"
import { type FakeProgram, ProcessMemory } from "./Process.ts"
import { MemoryServers, StoreMemory } from "./Store.ts"

export interface MachineOptions {
  /** Undefined takes a default variable away. */
  readonly environment?: Readonly<Record<string, string | undefined>> | undefined
  readonly programs?: Readonly<Record<string, FakeProgram>> | undefined
  readonly running?: ReadonlyArray<number>
  readonly host?: Partial<Host["Type"]>
  readonly pages?: Web["pages"] | undefined
  readonly servers?: Readonly<Record<string, MemoryServer>>
}

/** Every service in memory, with what a test needs to look inside. Its only repository is `/site`. */
export const memoryMachine = (
  files: Readonly<Record<string, Described>>,
  python: Layer.Layer<Python>,
  options: MachineOptions
) => {
  const { environment, programs, running = [], host, pages = {}, servers = {} } = options
  const disk = new MemoryDisk({
    "/etc/os-release": 'ID="rocky"\nVERSION_ID="9.4"\n',
    "/bin/bash": { program: "" },
    "/tmp": { folder: true },
    "/shot": { folder: true },
    ...files
  })
  const git = new MemoryGit(disk)
  const remotes = new MemoryServers(disk)
  const faults = new Faults()
  const written = { stdout: "", stderr: "" }
  const launches: Array<Launch> = []
  const requested: Array<string> = []
  const published: Array<Message> = []
  const mailed: Array<Letter> = []
  const variables = Object.entries({ HOME: "/home/artist", PATH: "/bin", REZ_PACKAGES_PATH: "/site", ...environment })
  const base = Layer.mergeAll(
    Layer.provide(
      Layer.effect(
        Fs,
        Effect.map(Fs, (fs) => faults.wrap(fs))
      ),
      FsMemory(disk)
    ),
    HostMemory({ environment: Object.fromEntries(variables.filter(([, value]) => value !== undefined)), ...host }),
    MemcacheMemory(new Map(Object.entries(servers))),
    OutputMemory(written),
    ProcessMemory({
      programs: { "/bin/bash": () => ({ stdout: "/usr/bin:/bin\n" }), ...programs },
      running: new Set([1000, ...running]),
      launches,
      disk
    }),
    python
  )
  const conversation: Conversation = { next: async () => undefined, heard: [] }
  const rest = Layer.mergeAll(
    AmqpMemory(published),
    MailMemory(mailed),
    ArchiveMemory,
    PackerMemory,
    GitMemory(git, disk),
    HttpMemory({ pages, requested }),
    StoreMemory(remotes),
    ClientMemory(conversation),
    EngineMemory(),
    LockMemory()
  )
  return {
    layer: Layer.provideMerge(rest, base),
    disk,
    git,
    faults,
    remotes,
    written,
    launches,
    requested,
    published,
    mailed,
    conversation
  }
}

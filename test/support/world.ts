import { Effect, Layer } from "effect"
import { COMMANDS, canonical } from "../../src/cli/commandTable.ts"
import { run } from "../../src/cli/run.ts"
import { AmqpMemory } from "../../src/layers/memory/Amqp.ts"
import { ArchiveMemory } from "../../src/layers/memory/Archive.ts"
import { FsMemory } from "../../src/layers/memory/Fs.ts"
import { GitMemory } from "../../src/layers/memory/Git.ts"
import { HostMemory } from "../../src/layers/memory/Host.ts"
import { HttpMemory } from "../../src/layers/memory/Http.ts"
import { LockMemory } from "../../src/layers/memory/Lock.ts"
import { MailMemory } from "../../src/layers/memory/Mail.ts"
import { MemcacheMemory } from "../../src/layers/memory/Memcache.ts"
import { MemoryDisk } from "../../src/layers/memory/MemoryDisk.ts"
import { MemoryGit } from "../../src/layers/memory/MemoryGit.ts"
import { OutputMemory } from "../../src/layers/memory/Output.ts"
import { ProcessMemory } from "../../src/layers/memory/Process.ts"
import { PythonMemory } from "../../src/layers/memory/Python.ts"

/** A machine in memory whose only repository is `/site`, unless `environment` says otherwise. */
export const world = (
  files = {},
  { environment = {}, python, programs = {}, running = [], host = {}, pages = {}, servers = {} } = {}
) => {
  const disk = new MemoryDisk({
    "/etc/os-release": 'ID="rocky"\nVERSION_ID="9.4"\n',
    "/bin/bash": { program: "" },
    "/tmp": { folder: true },
    "/shot": { folder: true },
    ...files
  })
  const written = { stdout: "", stderr: "" }
  const [launches, published, mailed] = [[], [], []]
  const [git, requested] = [new MemoryGit(disk), []]
  const base = Layer.mergeAll(
    FsMemory(disk),
    HostMemory({
      environment: Object.fromEntries(
        Object.entries({ HOME: "/home/artist", PATH: "/bin", REZ_PACKAGES_PATH: "/site", ...environment }).filter(
          ([, value]) => value !== undefined
        )
      ),
      ...host
    }),
    MemcacheMemory(new Map(Object.entries(servers))),
    OutputMemory(written),
    ProcessMemory({
      programs: { "/bin/bash": () => ({ stdout: "/usr/bin:/bin\n" }), ...programs },
      running: new Set([1000, ...running]),
      launches,
      disk
    }),
    PythonMemory(python)
  )
  const layer = Layer.provideMerge(
    Layer.mergeAll(
      AmqpMemory(published),
      MailMemory(mailed),
      ArchiveMemory,
      GitMemory(git, disk),
      HttpMemory({ pages, requested }),
      LockMemory()
    ),
    base
  )
  const provide = (effect) => Effect.runPromise(Effect.provide(effect, layer))
  const reeve = async (...args) => {
    Object.assign(written, { stdout: "", stderr: "" })
    const status = await provide(run(COMMANDS, canonical(args), () => PythonMemory(python)))
    return { status, ...written }
  }
  /** The resolve as `name-version` words, or the message of the failure. */
  const resolved = async (...args) => {
    const { status, stdout, stderr } = await reeve("resolve", ...args)
    return status === 0 ? stdout.replace(/ .*/g, "").trim().replaceAll("\n", " ") : stderr
  }
  const contextScript = () => disk.text(launches.at(-1).argv[1].replace("launch.sh", "context.sh"))
  return { disk, git, published, mailed, requested, launches, provide, reeve, resolved, contextScript }
}

/** Files for `world` from `{ "maya-2024": "requires = []" }`. */
export const packages = (definitions, repository = "/site") =>
  Object.fromEntries(
    Object.entries(definitions).map(([name, text]) => [`${repository}/${name.replace("-", "/")}/package.py`, text])
  )

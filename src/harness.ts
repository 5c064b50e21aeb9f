// `reeve/harness`: a studio in memory, for tests of pipeline code. It is public, as index.ts is.
import * as Effect from "effect/Effect"
import type * as Layer from "effect/Layer"
import { INSTALLATION } from "./api/live.ts"
import { createReeve, type Reeve } from "./api/promises.ts"
import { COMMANDS, canonical } from "./cli/commandTable.ts"
import { run } from "./cli/run.ts"
import { programPython } from "./layers/live/machine.ts"
import { archiveOf } from "./layers/memory/Archive.ts"
import type { Described } from "./layers/memory/MemoryDisk.ts"
import { memoryMachine } from "./layers/memory/machine.ts"
import { absentShell } from "./layers/memory/Process.ts"
import { PythonMemory } from "./layers/memory/Python.ts"
import { Python } from "./services/Python.ts"
import type { HomeServices } from "./workflows/homes/home/home.ts"

/** Contents by path: text, bytes, `{ program }`, `{ link }` or `{ folder: true }`. */
export type Files = Readonly<Record<string, Described>>

export type Program = (
  args: ReadonlyArray<string>,
  environment: Readonly<Record<string, string>>,
  input?: string,
  folder?: string
) => { status?: number; stdout?: string; stderr?: string; signal?: string }

export interface StudioDescription {
  /** The text of each package.py, by a name like `maya-2024`. They are in `/site`. */
  readonly packages?: Readonly<Record<string, string>>
  readonly files?: Files
  /** The files of each git repository's one commit, by its URL. */
  readonly repositories?: Readonly<Record<string, Files>>
  /** What each URL gives: text, bytes, or the status of a refusal. */
  readonly urls?: Readonly<Record<string, string | Uint8Array | number>>
  /** Stand-ins for programs, by their absolute paths. */
  readonly programs?: Readonly<Record<string, Program>>
  readonly environment?: Readonly<Record<string, string>>
  /** Give definitions that compute something to the machine's real Python. Without it they are errors. */
  readonly python?: boolean
}

export interface Studio {
  /** In place of `ReeveLive`. */
  readonly layer: Layer.Layer<HomeServices>
  /** In place of `createReeve()`. */
  readonly reeve: Reeve
  /** Runs a command line. One that would launch a program only prepares it. */
  command(...args: ReadonlyArray<string>): Promise<{ status: number; stdout: string; stderr: string }>
  /** A file's text, through any links. Undefined if there is none. */
  read(path: string): string | undefined
  write(path: string, content: Described): void
  /** Gives the id of a new commit, which has just these files. */
  commit(url: string, files: Files): string
  /** Serves a folder at an `http://`, `https://` or `s3://` address, as a remote repository is. */
  serve(url: string, folder: string): void
  /** Puts what is at or below the address out of reach; with `false`, it is back. */
  offline(url: string, isOffline?: boolean): void
  /** Calls on the path fail with this errno name, such as `EACCES`; with none, they work again. */
  failOn(path: string, code?: string): void
  /** The Nth file system call from now fails, and with `forGood` every later one. `Infinity` ends that. */
  failAt(call: number, forGood?: boolean): void
  /** How many calls have failed since `failAt`. */
  readonly failedCalls: number
}

/** The contents of an archive that a studio can unpack. */
export const archive = (
  files: Readonly<Record<string, string | { readonly link: string } | { readonly program: string }>>
): string => archiveOf(files)

export const studio = ({
  packages = {},
  files,
  repositories = {},
  urls,
  programs = {},
  environment,
  python
}: StudioDescription = {}): Studio => {
  const definitions = Object.entries(packages).map(([name, text]) => [
    `/site/${name.replace("-", "/")}/package.py`,
    text
  ])
  const executables = Object.keys(programs).map((path) => [path, { program: "" }])
  const worker = python ? programPython(INSTALLATION) : PythonMemory()
  const tree = { ...Object.fromEntries([...definitions, ...executables]), ...files }
  const { layer, disk, git, faults, remotes, written } = memoryMachine(tree, worker, {
    environment,
    programs: { "/bin/bash": absentShell, ...programs },
    pages: urls
  })
  for (const [url, content] of Object.entries(repositories)) git.commit(url, content)
  return {
    layer,
    reeve: createReeve(layer),
    command: async (...args) => {
      Object.assign(written, { stdout: "", stderr: "" })
      const status = await Effect.runPromise(
        Effect.provide(
          run(COMMANDS, canonical(args), () => Python),
          layer
        )
      )
      return { status, ...written }
    },
    read: (path) => disk.text(path),
    write: (path, content) => disk.put(path, content),
    commit: (url, content) => git.commit(url, content),
    serve: (url, folder) => remotes.serve(url, folder),
    offline: (url, isOffline) => remotes.setOffline(url, isOffline),
    failOn: (path, code) => void (code ? disk.faults.set(path, code) : disk.faults.delete(path)),
    failAt: (call, forGood) => faults.failAt(call, forGood),
    get failedCalls() {
      return faults.fired
    }
  }
}

import { Effect } from "effect"
import { COMMANDS, canonical } from "../../src/cli/commandTable.ts"
import { run } from "../../src/cli/run.ts"
import { memoryMachine } from "../../src/layers/memory/machine.ts"
import { PythonMemory } from "../../src/layers/memory/Python.ts"
import { Python } from "../../src/services/Python.ts"

/** A machine in memory whose only repository is `/site`, unless `environment` says otherwise. */
export const world = (files = {}, { python, ...options } = {}) => {
  const machine = memoryMachine(files, PythonMemory(python), options)
  const { layer, written, disk, launches } = machine
  const provide = (effect) => Effect.runPromise(Effect.provide(effect, layer))
  const reeve = async (...args) => {
    Object.assign(written, { stdout: "", stderr: "" })
    const status = await provide(run(COMMANDS, canonical(args), () => Python))
    return { status, ...written }
  }
  /** The resolve as `name-version` words, or the message of the failure. */
  const resolved = async (...args) => {
    const { status, stdout, stderr } = await reeve("resolve", ...args)
    return status === 0 ? stdout.replace(/ .*/g, "").trim().replaceAll("\n", " ") : stderr
  }
  const contextScript = () => disk.text(launches.at(-1).argv[1].replace("launch.sh", "context.sh"))
  return { ...machine, provide, reeve, resolved, contextScript }
}

/** Files for `world` from `{ "maya-2024": "requires = []" }`. */
export const packages = (definitions, repository = "/site") =>
  Object.fromEntries(
    Object.entries(definitions).map(([name, text]) => [`${repository}/${name.replace("-", "/")}/package.py`, text])
  )

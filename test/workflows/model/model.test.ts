// Random commands on a machine in memory, with faults at any call. REEVE_MODEL_STEPS and REEVE_MODEL_SEED make a longer run.
import { Effect, Random } from "effect"
import { expect, it } from "vitest"
import { homeWorld } from "../../support/home.ts"
import { IS_QUICK, SWEEP_STRIDE } from "../../support/quick.ts"
import { packages } from "../../support/world.ts"
import { listedRoots, possibleRoots, REPOSITORIES, sourceOf, tokenIn, writePayload } from "./payloads.ts"
import { allPackages, HOME_STEPS, linkedFiles, REPOSITORY_STEPS } from "./steps.ts"

const STEPS = Number(process.env.REEVE_MODEL_STEPS ?? (IS_QUICK ? 50 : 600))
const FIRST_SEED = Number(process.env.REEVE_MODEL_SEED ?? 1)
const STEPS_IN_A_RUN = 50
const ALL_STEPS = { ...REPOSITORY_STEPS, ...HOME_STEPS }
const WEIGHTS = { build: 4, release: 2, cp: 5, mv: 2, rm: 1, "pkg-ignore": 1, bundle: 1, link: 2, unlink: 1, gc: 2 }
const KINDS = Object.entries(WEIGHTS).flatMap(([kind, weight]) => Array(weight).fill(kind))

// What a command may leave when it is killed: nothing reads these.
const LITTER = /\/\.(?:reeve-|building|package\.py\.\d+$)/

const startRun = (seed) => {
  const random = Random.make(seed)
  const next = () => Effect.runSync(random.next)
  const run = {
    next,
    builds: 0,
    chance: (odds) => next() < odds,
    pick: (list) => list[Math.floor(next() * list.length)]
  }
  const machine = homeWorld(
    {
      ...packages({ "host-1": "", "gpu-1": "", "fast-1": "" }, "/hosts"),
      ...Object.fromEntries(REPOSITORIES.map((path) => [path, { folder: true }]))
    },
    {
      environment: {
        REZ_PACKAGES_PATH: "/hosts",
        REZ_LOCAL_PACKAGES_PATH: "/local",
        REZ_RELEASE_PACKAGES_PATH: "/site"
      },
      programs: { "/bin/bash": (_, __, ___, folder) => (folder ? run.build() : { stdout: "/bin\n" }) }
    }
  )
  for (const { repository, name, version, base } of allPackages().filter(() => run.chance(0.3))) {
    machine.disk.put(`${base}/package.py`, sourceOf(name, version).replace(/build_command.*/, "format_version = 2"))
    for (const root of possibleRoots(repository, name, version)) writePayload(machine.disk, root, ++run.builds)
  }
  machine.faults.includesSilent = true
  return Object.assign(run, { machine, disk: machine.disk })
}

const decoder = new TextDecoder()

const filesOf = (disk) =>
  new Map(
    [...REPOSITORIES, "/hosts", "/sources"].flatMap((top) =>
      disk
        .below(top)
        .map(([path, { kind, mode, bytes, target }]) => [
          `${top}/${path}`,
          `${kind} ${mode} ${target ?? decoder.decode(bytes)}`
        ])
    )
  )

const changesBetween = (before, after) =>
  [...new Set([...before.keys(), ...after.keys()])].filter((path) => {
    const [was, is] = [before.get(path), after.get(path)]
    // A folder comes and goes with the files in it.
    const isBareFolder = !(was && is) && (was ?? is).startsWith("folder")
    return was !== is && !isBareFolder && !LITTER.test(path)
  })

/** The next command on each package, which puts right what a killed one left. */
const nextCommands = async ({ machine, disk }) => {
  for (const { repository, name, version, exact } of allPackages()) {
    const beside = version ? `${repository}/${name}` : repository
    const names = [...(disk.node(beside)?.names ?? [])]
    if (names.some((each) => each.startsWith(".reeve-change-")))
      await machine.reeve("resolve", "--paths", `${repository}:/hosts`, exact)
  }
}

const takeStep = async (run, tally) => {
  const { machine, disk, pick, chance, next } = run
  const kind = pick(KINDS)
  const { line, mayChange, mayRelink, succeeded } = await ALL_STEPS[kind](run)
  const [files, linked] = [filesOf(disk), linkedFiles(disk)]
  const [call, forGood] = [chance(0.5) ? Math.ceil(next() * (tally.calls[kind] ?? 100)) : Infinity, chance(0.4)]
  machine.faults.failAt(call, forGood)
  const { status, stderr } = await machine.reeve(...line.split(" "))
  const { fired, calls } = machine.faults
  machine.faults.failAt(Infinity)
  tally.calls[kind] = Math.max(tally.calls[kind] ?? 1, calls)
  tally[fired > 0 ? "faults" : status === 0 ? "successes" : "refusals"]++
  if (fired === 0 && status === 0) tally.succeeded.add(kind)
  run.history.push(`${line} -> ${status}${fired ? ` (call ${call} fails${forGood ? " for good" : ""})` : ""}`)
  run.said = stderr
  if (fired > 0) await nextCommands(run)

  expect(stderr).not.toContain("a fault in reeve")
  expect(changesBetween(files, filesOf(disk)).filter((path) => !mayChange(path))).toEqual([])
  const tokens = allPackages().flatMap(({ base }) => listedRoots(disk, base).map((root) => tokenIn(disk, root)))
  expect(tokens.filter((token) => !Number.isInteger(token))).toEqual([])
  expect({ ...linkedFiles(disk), [mayRelink]: null }).toEqual({ ...linked, [mayRelink]: null })
  if (status === 0) succeeded()
}

/** gc has few calls that matter among many, so after the first run each of them fails in turn. */
const sweepCollector = async ({ machine, disk, history }) => {
  const linked = linkedFiles(disk)
  for (let call = 1; call === 1 || machine.faults.fired > 0; call += SWEEP_STRIDE) {
    machine.faults.failAt(call)
    await machine.reeve("gc", "--prune-packages")
    history.push(`gc --prune-packages (call ${call} fails)`)
    expect(linkedFiles(disk)).toEqual(linked)
  }
}

it("changes only what each command was asked to, and keeps every listed variant whole", { timeout: 0 }, async () => {
  const tally = { calls: {}, succeeded: new Set(), successes: 0, refusals: 0, faults: 0 }
  for (let seed = FIRST_SEED; seed < FIRST_SEED + STEPS / STEPS_IN_A_RUN; seed++) {
    const run = Object.assign(startRun(seed), { history: [] })
    // So that a run depends on its seed alone.
    tally.calls = {}
    try {
      for (let step = 0; step < STEPS_IN_A_RUN; step++) await takeStep(run, tally)
      if (seed === FIRST_SEED) await sweepCollector(run)
    } catch (error) {
      error.message += `\nseed ${seed}, after:\n${run.history.join("\n")}\n${run.said}`
      throw error
    }
    // The runner's own messages need a turn of the event loop.
    await new Promise(setImmediate)
  }
  if (!IS_QUICK) expect([...tally.succeeded].sort()).toEqual(Object.keys(ALL_STEPS).sort())
  if (process.env.REEVE_MODEL_STEPS)
    console.log(`${STEPS} steps: ${tally.successes} succeeded, ${tally.refusals} refused, ${tally.faults} met a fault`)
})

// Packages that stand for the machine, and for software that is on it already.
import * as Effect from "effect/Effect"
import { fromPep440 } from "../../../domain/build/wheels.ts"
import { Refusal } from "../../../domain/errors/errors.ts"
import type { VariantKey } from "../../../domain/package/merge.ts"
import { allows, parseRequirement } from "../../../domain/requirement/requirement.ts"
import { joinPath } from "../../../domain/text/path.ts"
import { listed } from "../../../domain/text/words.ts"
import { versionOf } from "../../../domain/version/version.ts"
import { Fs, type FsError } from "../../../services/Fs.ts"
import { runChecked } from "../../site/machine/tools.ts"
import { debug, warn } from "../../site/messages.ts"
import type { Site } from "../../site/site.ts"
import { entriesIn } from "../../support/files/files.ts"
import { findProgram } from "../../support/programs/programs.ts"
import { installPayload } from "../copy/copyVariant.ts"
import { bindRez } from "./bindRez.ts"

const MACHINE = ["platform", "arch", "os"] as const

/** Each tool's name in the package, and then the other names that it may have on PATH. */
const PROGRAMS: Readonly<Record<string, ReadonlyArray<ReadonlyArray<string>>>> = {
  python: [["python", "python3"]],
  cmake: [["cmake"]],
  gcc: [["gcc"], ["g++"]]
}

/** The top-level names that each library installs. */
const MODULES: Readonly<Record<string, RegExp>> = {
  pip: /^pip(?:-.*-info)?$/,
  setuptools: /^(?:setuptools(?:-.*-info)?|pkg_resources|_distutils_hack)$/
}

export const BINDABLE = [...MACHINE, ...Object.keys(PROGRAMS), ...Object.keys(MODULES), "rez"]

const QUICKSTART = [...MACHINE, "python", "setuptools", "pip"]

interface Binding {
  readonly version: string
  readonly key: VariantKey
  readonly tools: ReadonlyArray<string>
  readonly hasModules?: boolean
  readonly fill: (root: string) => Effect.Effect<unknown, FsError, Fs>
}

const machineKey = ({ system }: Site): Array<string> => MACHINE.map((name) => `${name}-${system[name]}`)

const findFirst = (names: ReadonlyArray<string>) =>
  Effect.map(
    Effect.forEach(names, (name) => findProgram(name)),
    (paths) => paths.find(Boolean)
  )

const mainProgram = (name: string, exe: string | undefined) =>
  Effect.flatMap(findFirst(exe ? [exe] : (PROGRAMS[name]?.[0] ?? [])), (path) =>
    path
      ? Effect.succeed(path)
      : new Refusal({
          code: "program-not-found",
          problem: `${exe ?? name} was not found`,
          hint: "install it, or give its path with --exe"
        })
  )

const ask = (site: Site, program: string, ...args: ReadonlyArray<string>) =>
  runChecked(site, [program, ...args], program, "check that it works, or name another with --exe")

const bindProgram = (site: Site, name: string, exe: string | undefined) =>
  Effect.gen(function* () {
    const main = yield* mainProgram(name, exe)
    // A version manager's shim would not work from the package, so Python is asked where it really is.
    const answer = yield* name === "python"
      ? ask(site, main, "-c", "import sys; print('%d.%d.%d' % sys.version_info[:3]); print(sys.executable)")
      : ask(site, main, ...(name === "gcc" ? ["-dumpfullversion", "-dumpversion"] : ["--version"]))
    const version = /\d+(?:\.\d+)*/.exec(answer)?.[0]
    if (!version)
      return yield* new Refusal({
        code: "program-failed",
        problem: `${main} does not say its version`,
        hint: "name another with --exe"
      })
    const links: Array<readonly [string, string]> = [
      [name, name === "python" ? answer.trim().split("\n")[1] || main : main]
    ]
    for (const [tool = ""] of PROGRAMS[name]?.slice(1) ?? []) {
      const path = yield* findFirst([main.replace(/gcc(?=[^/]*$)/, tool)])
      if (path && path !== main) links.push([tool, path])
    }
    const fill = (root: string) =>
      Effect.flatMap(Fs, (fs) =>
        Effect.andThen(
          fs.makeFolder(joinPath(root, "bin")),
          fs.makeLinks(links.map(([tool, path]) => [joinPath(root, `bin/${tool}`), path]))
        )
      )
    return { version, key: machineKey(site), tools: links.map(([tool]) => tool), fill } as Binding
  })

const bindModule = (site: Site, name: string, exe: string | undefined) =>
  Effect.gen(function* () {
    const code = `import os, sys, ${name} as m; print(m.__version__); print('%d.%d' % sys.version_info[:2]); print(os.path.dirname(m.__path__[0]))`
    const [version = "", python, folder = ""] = (yield* ask(site, yield* mainProgram("python", exe), "-c", code))
      .trim()
      .split("\n")
    const fill = (root: string) =>
      Effect.gen(function* () {
        const fs = yield* Fs
        for (const entry of (yield* entriesIn(folder)).filter(
          (each) => each.kind !== "file" && MODULES[name]?.test(each.name)
        ))
          yield* fs.copyTree(joinPath(folder, entry.name), joinPath(root, `python/${entry.name}`), {
            skip: ["__pycache__"]
          })
        if (name !== "pip") return
        yield* fs.makeFolder(joinPath(root, "bin"))
        yield* fs.writeText(joinPath(root, "bin/pip"), '#!/bin/sh\nexec python -m pip "$@"\n', { executable: true })
      })
    return {
      version: fromPep440(version),
      key: [...machineKey(site), `python-${python}`],
      tools: name === "pip" ? ["pip"] : [],
      hasModules: true,
      fill
    } as Binding
  })

export interface BindOptions {
  readonly location: string
  readonly exe?: string | undefined
  readonly noDeps?: boolean
}

const bindOne = (site: Site, request: string, { location, exe }: BindOptions) =>
  Effect.gen(function* () {
    const wanted = yield* parseRequirement(request)
    const { name } = wanted
    const fact = MACHINE.find((each) => each === name)
    if (name === "rez" && !exe) return yield* bindRez(site, wanted, location)
    if ((fact || name === "rez") && exe)
      return yield* new Refusal({ code: "invalid-value", problem: `${name} is no program`, hint: "leave --exe out" })
    const { version, key, tools, hasModules, fill }: Binding = fact
      ? { version: site.system[fact], key: null, tools: [], fill: () => Effect.void }
      : yield* (name in PROGRAMS ? bindProgram : bindModule)(site, name, exe)
    yield* debug(site.settings, "debug_bind_modules", `found ${name} ${version}`)
    if (!allows(wanted, versionOf(version)))
      return yield* new Refusal({
        code: "package-not-found",
        problem: `this machine has ${name}-${version}, which is not ${wanted.text}`,
        hint: "name another with --exe"
      })
    const lines = [
      ...(tools.length > 0 ? ["env.PATH.append('{root}/bin')"] : []),
      ...(hasModules ? ["env.PYTHONPATH.append('{root}/python')"] : [])
    ]
    const code: Record<string, string> =
      lines.length > 0 ? { commands: `def commands():\n    ${lines.join("\n    ")}` } : {}
    const requires = name === "os" && { requires: [`platform-${site.system.platform}`, `arch-${site.system.arch}`] }
    const portable = { data: { name, version, ...requires, ...(tools.length > 0 && { tools }) }, code }
    return yield* installPayload(site, { location, portable, key }, fill)
  })

export const checkBindable = (name: string): Effect.Effect<void, Refusal> =>
  BINDABLE.includes(name)
    ? Effect.void
    : new Refusal({ code: "unsupported", problem: `reeve cannot bind ${name}`, hint: `it binds ${listed(BINDABLE)}` })

const needsOf = (name: string): ReadonlyArray<string> => {
  if (name === "platform" || name === "arch") return []
  if (name === "os") return ["platform", "arch"]
  return name in MODULES || name === "rez" ? [...MACHINE, "python"] : MACHINE
}

/** Binds a package, and those that it needs. */
export const bind = (site: Site, request: string, options: BindOptions) =>
  Effect.gen(function* () {
    const { name } = yield* parseRequirement(request)
    yield* checkBindable(name)
    const needs = options.noDeps ? [] : needsOf(name)
    const own = yield* bindOne(site, request, options)
    return [
      ...(yield* Effect.forEach(needs, (each) =>
        bindOne(site, each, { ...options, exe: each === "python" ? options.exe : undefined })
      )),
      own
    ]
  })

/** A machine with no pip still gets a Python. */
export const quickstart = (site: Site, options: BindOptions) =>
  Effect.map(
    Effect.forEach(QUICKSTART, (name) =>
      Effect.catchIf(
        Effect.map(
          bindOne(site, name, { ...options, exe: name in PROGRAMS || name in MODULES ? options.exe : undefined }),
          (each) => [each]
        ),
        () => name in MODULES,
        () => Effect.as(warn(site.settings, `${name} was left out, as this Python cannot import it`), [])
      )
    ),
    (lists) => lists.flat()
  )

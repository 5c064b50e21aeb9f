import * as Effect from "effect/Effect"
import { distributionsSchema, packageOfDistribution, placesOf } from "../../../domain/build/wheels.ts"
import { Refusal } from "../../../domain/errors/errors.ts"
import { pipLine } from "../../../domain/source/python.ts"
import { withChanges } from "../../../domain/text/expand.ts"
import { joinPath, parentFolder } from "../../../domain/text/path.ts"
import { compareText } from "../../../domain/text/words.ts"
import { NO_VERSION, trimVersion } from "../../../domain/version/version.ts"
import { Fs } from "../../../services/Fs.ts"
import { Process } from "../../../services/Process.ts"
import { openRepositories } from "../../inspecting/packages/packages.ts"
import { findShell } from "../../launching/launch/findShell.ts"
import { interpretContext } from "../../launching/launch/interpret.ts"
import { requireSolved, resolve } from "../../resolving/resolve/resolve.ts"
import { temporaryFolder } from "../../site/machine/contextFolders.ts"
import { askTarget } from "../../site/python/askTarget.ts"
import type { Site } from "../../site/site.ts"
import { copyFile, statOf } from "../../support/files/files.ts"
import { findProgram } from "../../support/programs/programs.ts"
import { installPayload } from "../copy/copyVariant.ts"

export interface PipOptions {
  readonly location: string
  readonly pythonVersion?: string | undefined
  /** In place of `pip_extra_args`. */
  readonly extra?: ReadonlyArray<string> | undefined
}

/** The python package, with the pip package if one goes with it. */
const findPython = (site: Site, version: string | undefined) =>
  Effect.gen(function* () {
    const alone = yield* Effect.tap(
      resolve(site, { request: [version ? `python-${version}` : "python"] }),
      (resolved) =>
        Effect.mapError(
          requireSolved(resolved),
          ({ message }) =>
            new Refusal({
              code: "package-not-found",
              problem: `pip needs a python package: ${message}`,
              hint: "reeve bind --quickstart makes one"
            })
        )
    )
    const chosen =
      alone.context.variants.find((variant) => variant.package.name === "python")?.package.version ?? NO_VERSION
    const { context: withPip } = yield* resolve(site, { request: [`python==${chosen.text}`, "pip"] })
    const { interpreter, environ } = yield* interpretContext(
      site,
      withPip.status === "solved" ? withPip : alone.context,
      yield* findShell(site)
    )
    const environment = { ...withChanges(site.environment, environ), ...interpreter.environment() }
    const program =
      (yield* findProgram("python", [], environment.PATH)) ??
      (yield* findProgram("python3", [], environment.PATH)) ??
      "python"
    return { program, environment, version: trimVersion(chosen, 2).text }
  })

const copyFiles = (target: string, root: string, places: ReturnType<typeof placesOf>) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    for (const { from, to } of places) {
      const stat = yield* statOf(joinPath(target, from))
      if (stat?.kind !== "file" || to.split("/").includes("..")) continue
      yield* fs.makeFolder(parentFolder(joinPath(root, to)))
      if (!to.startsWith("bin/")) {
        yield* copyFile(joinPath(target, from), joinPath(root, to))
        continue
      }
      const bytes = yield* fs.readBytes(joinPath(target, from))
      // pip names its own Python, and a tool must run on the one that is resolved.
      const [shebang] =
        /^#!(?:\/bin\/sh\n'''exec'.*\n' '''|.*python.*)\n/.exec(String.fromCharCode(...bytes.subarray(0, 2048))) ?? []
      const content = shebang
        ? new Uint8Array([...new TextEncoder().encode("#!/usr/bin/env python\n"), ...bytes.subarray(shebang.length)])
        : bytes
      yield* fs.writeText(joinPath(root, to), content, { executable: stat.executable })
    }
  })

/** Has pip install `project` and its dependencies aside, and makes a package of each. */
export const installFromPip = (site: Site, project: string, { location, pythonVersion, extra }: PipOptions) =>
  Effect.gen(function* () {
    const { settings, system } = site
    const { program, environment, version: python } = yield* findPython(site, pythonVersion)
    const target = yield* temporaryFolder(site)
    const argv = pipLine(program, ["install", "--target", target, ...(extra ?? settings.pip_extra_args), "--", project])
    const { status } = yield* (yield* Process).run(argv, { environment, output: "terminal" })
    if (status !== 0)
      return yield* new Refusal({
        code: "program-failed",
        problem: `pip cannot install ${project}`,
        hint: "its output is above"
      })
    const asked = { program, environment, hint: "reeve pip needs Python 3.7 or later" }
    const all = yield* askTarget(asked, ["distributions", target], distributionsSchema())
    const repositories = yield* openRepositories(site, { paths: [location, ...settings.packages_path] })
    const spellings = [...all.map(({ name }) => name), ...repositories.familyNames()]
    return yield* Effect.forEach(
      all.toSorted((a, b) => compareText(a.name, b.name)),
      (distribution) =>
        Effect.gen(function* () {
          const places = placesOf(distribution, settings.pip_install_remaps)
          const tools = places.flatMap(({ to }) => /^bin\/([^/]+)$/.exec(to)?.[1] ?? []).sort(compareText)
          const { portable, key } = yield* packageOfDistribution(distribution, { system, python, spellings, tools })
          return yield* installPayload(site, { location, portable, key }, (root) => copyFiles(target, root, places))
        })
    )
  }).pipe(Effect.scoped)

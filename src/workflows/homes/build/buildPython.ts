// A Python project becomes a wheel, and pip installs the wheel.

import * as Effect from "effect/Effect"
import type { Refusal } from "../../../domain/errors/errors.ts"
import { Schema } from "../../../domain/schema/schema.ts"
import { findMarker, type Level } from "../../../domain/source/levels.ts"
import { projectOf, writtenProject } from "../../../domain/source/python.ts"
import { baseName, joinPath, parentFolder } from "../../../domain/text/path.ts"
import { Fs, type FsError } from "../../../services/Fs.ts"
import type { ProcessError } from "../../../services/Process.ts"
import { entriesIn, exists, readTextIfThere } from "../../support/files/files.ts"
import type { HomeServices } from "../home/home.ts"
import { askTargetPython, pipCommand, targetPython, targetPythonVersion } from "../home/targetPython.ts"
import { type BuildFailed, type Built, type Job, runStep, type Workshop } from "./job.ts"

// A setup.py that imports only distutils has no bdist_wheel.
const RUN_SETUP =
  "import setuptools, runpy, sys; sys.argv[0] = 'setup.py'; runpy.run_path('setup.py', run_name='__main__')"

const Requirements = Schema.Array(
  Schema.Struct({
    name: Schema.String,
    extras: Schema.Array(Schema.String),
    specifier: Schema.String,
    url: Schema.String
  })
)

/** Many a project that is not in Python keeps a tool's settings in a pyproject.toml. */
export const findPythonProject = (levels: ReadonlyArray<Level>) =>
  Effect.gen(function* () {
    const setup = findMarker(levels, "setup.py")
    const pyproject = findMarker(levels, "pyproject.toml")
    const declares = pyproject && /^\s*\[(?:build-system|project)\]/m.test((yield* readTextIfThere(pyproject)) ?? "")
    const marker = setup ?? (declares ? pyproject : undefined)
    return marker && parentFolder(marker)
  })

/** With the machine's own build tools if they will do, so that no index is needed. */
export const buildWheel = (shop: Workshop, folder: string, output: string, config: ReadonlyArray<string> = []) =>
  Effect.gen(function* () {
    if (config.length > 0 && (yield* exists(joinPath(folder, "setup.py")))) {
      const argv = [yield* targetPython, "-c", RUN_SETUP, "build", ...config, "bdist_wheel", "--dist-dir", output]
      yield* runStep(shop, argv, { folder, label: `setup.py build ${config.join(" ")}` })
    } else {
      const isolation = (yield* askTargetPython(["can-build", folder], Schema.Boolean)) ? ["--no-build-isolation"] : []
      const settings = config.map((setting) => `--config-settings=${setting}`)
      const argv = yield* pipCommand([
        "wheel",
        "--no-deps",
        "--wheel-dir",
        output,
        ...isolation,
        ...settings,
        "--",
        folder
      ])
      yield* runStep(shop, argv, { folder, label: "pip wheel" })
    }
    return joinPath(output, (yield* entriesIn(output)).find(({ name }) => name.endsWith(".whl"))?.name ?? "")
  })

/** `--prefix` gives another layout on each system, and `--target` puts scripts and data among the modules. */
export const installWheel = (shop: Workshop, wheel: string, prefix: string, modules: string) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const argv = yield* pipCommand([
      "--isolated",
      "install",
      "--no-deps",
      "--no-index",
      "--no-warn-script-location",
      "--target",
      modules,
      "--",
      wheel
    ])
    yield* runStep(shop, argv, {
      label: `pip install ${baseName(wheel)}`,
      variables: { PIP_ROOT_USER_ACTION: "ignore" }
    })
    const information = (yield* entriesIn(modules)).find(({ name }) => name.endsWith(".dist-info"))
    const record = (yield* readTextIfThere(joinPath(modules, `${information?.name}/RECORD`))) ?? ""
    for (const [, path = ""] of record.matchAll(/^"?\.\.\/\.\.\/(.*?)"?,[^,]*,\d*\r?$/gm)) {
      if (path.split("/").includes("..") || !(yield* exists(joinPath(modules, path)))) continue
      yield* fs.makeFolder(parentFolder(joinPath(prefix, path)))
      yield* fs.rename(joinPath(modules, path), joinPath(prefix, path))
      for (let folder = parentFolder(path); folder !== "."; folder = parentFolder(folder))
        yield* fs.removeIfEmpty(joinPath(modules, folder))
    }
  })

const dependenciesOf = ({ source: { origin } }: Job, path: string) =>
  Effect.map(
    askTargetPython(
      ["dependencies", path, ...(origin.kind === "pypi" ? projectOf(origin.address).extras : [])],
      Requirements
    ),
    (requirements) => requirements.map(writtenProject)
  )

/** pip reads a wheel's name, which a URL may have escaped and a person may have shortened. */
const properlyNamed = ({ material, folder }: Job, information: string | undefined) =>
  Effect.gen(function* () {
    const name = baseName(material.path).replace(/%2B/gi, "+")
    const proper =
      name.split("-").length >= 5 || !information
        ? name
        : baseName(information).replace(/\.dist-info$/, "-py3-none-any.whl")
    yield* (yield* Fs).makeLinks([[joinPath(folder, proper), material.path]])
    return joinPath(folder, proper)
  })

/** Undefined if the job's source is no Python project, wheel or egg. */
export const buildPython = (
  job: Job,
  levels: ReadonlyArray<Level>
): Effect.Effect<Built | undefined, BuildFailed | FsError | ProcessError | Refusal, HomeServices> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const isWheel = job.material.kind === "archive" && job.material.path.endsWith(".whl")
    const project = isWheel ? undefined : yield* findPythonProject(levels)
    // Deeper down, it is a prefix that was built already.
    const unpacked = findMarker(levels.slice(0, 2), /\.dist-info$|^EGG-INFO$/)
    if (!isWheel && !project && !unpacked) return undefined
    const python = yield* targetPythonVersion
    const built = project && (yield* buildWheel(job, project, joinPath(job.folder, ".reeve-wheel"), job.source.config))
    const wheel = isWheel ? yield* properlyNamed(job, unpacked) : built
    const run = (into: string) => {
      const modules = joinPath(into, `lib/python${python}/site-packages`)
      return wheel ? installWheel(job, wheel, into, modules) : fs.copyTree(parentFolder(unpacked ?? ""), modules)
    }
    const dependencies = yield* dependenciesOf(job, wheel ?? unpacked ?? "")
    return {
      uses: project ? ["config", "defer-setup-build"] : [],
      installer: { isDirect: false, run },
      dependencies,
      python
    }
  })

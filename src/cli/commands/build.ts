import * as Effect from "effect/Effect"
import { BUILD_SYSTEMS } from "../../domain/build/plan.ts"
import { CMAKE_GENERATORS, CMAKE_TARGETS } from "../../domain/config/groups/plugins.ts"
import { writePackagePy } from "../../domain/package/portable.ts"
import { listed, quoted, wordsIn } from "../../domain/text/words.ts"
import type { Amqp } from "../../services/Amqp.ts"
import type { Git } from "../../services/Git.ts"
import { Host } from "../../services/Host.ts"
import type { Mail } from "../../services/Mail.ts"
import { Output, print } from "../../services/Output.ts"
import { buildPackage } from "../../workflows/publishing/build/build.ts"
import { findBuildPlugin } from "../../workflows/publishing/build/buildPlugin.ts"
import { describeOwnOptions, ownOptions } from "../../workflows/publishing/build/ownOptions.ts"
import { warnOfUnknownSettings } from "../../workflows/publishing/build/ownSettings.ts"
import { loadDeveloperPackage } from "../../workflows/publishing/build/source.ts"
import { releasePackage } from "../../workflows/publishing/release/release.ts"
import { loadSite } from "../../workflows/site/settings/loadSite.ts"
import * as argument from "../syntax/argument.ts"
import { type Commands, command, type Invocation } from "../syntax/command.ts"
import * as option from "../syntax/option.ts"
import { UsageError } from "../syntax/usage.ts"
import { NO_GUARD } from "./guardOption.ts"
import { warnOfIdle } from "./idleOptions.ts"

const sharedOptions = () => ({
  variants: option.list("--variants INDEX", "Only these variants, counted from 0, or from -1 at the end"),
  buildSystem: option.text(
    "-b --build-system NAME",
    `Use ${BUILD_SYSTEMS.join(", ")} or a plug-in, in place of what is detected`
  ),
  buildArgs: option.text("--ba --build-args ARGS", "Arguments for the build command or CMake; or put them after --"),
  childArgs: option.text("--cba --child-build-args ARGS", "Arguments for CMake's make; or put them after a second --"),
  buildTarget: option.choice(
    "--bt --build-target TYPE",
    `CMake's build type: ${listed(CMAKE_TARGETS, "or")}`,
    CMAKE_TARGETS
  ),
  cmakeBuildSystem: option.choice(
    "--bs --cbs --cmake-build-system NAME",
    "CMake's generator, such as make or ninja",
    Object.keys(CMAKE_GENERATORS)
  ),
  process: option.choice("--process NAME", "Where to build. There is only local", ["local"]),
  verbose: option.flag("-v --verbose", "Make the build print its commands")
})

// The command loads the settings again, and says what there is to say of them.
const quietSite = Effect.updateService(loadSite, Output, (output) => ({ ...output, report: () => Effect.void }))

const BASE = {
  usage: "[-- ARGUMENT... [-- ARGUMENT...]]",
  args: { words: argument.any },
  runsProgram: true,
  takesUnknown: true,
  addedOptions: describeOwnOptions(quietSite)
}

const prepare = ({
  options,
  args: { words },
  passedOn: program
}: Invocation<ReturnType<typeof sharedOptions>, typeof BASE.args>) =>
  Effect.gen(function* () {
    const site = yield* loadSite
    const { workingFolder } = yield* Host
    const split = program.includes("--") ? program.indexOf("--") : program.length
    const either = (name: string, text: string | undefined, listed: ReadonlyArray<string>) =>
      text !== undefined && listed.length > 0
        ? new UsageError({ problem: `give either ${name} or arguments after --, not both` })
        : Effect.succeed(text === undefined ? listed : wordsIn(text))
    const buildArgs = yield* either("--build-args", options.buildArgs, program.slice(0, split))
    const childArgs = yield* either("--child-build-args", options.childArgs, program.slice(split + 1))
    const own = yield* ownOptions(site, workingFolder, words)
    if (own === null) return undefined
    const stray = !own && words[0] !== undefined && new UsageError({ problem: `${quoted(words[0])} was not expected` })
    const variables = { ...(options.verbose && { VERBOSE: "1" }), ...own }
    const source = yield* Effect.mapError(loadDeveloperPackage(site, workingFolder), (error) => stray || error)
    const { buildSystem } = options
    const plugin = yield* findBuildPlugin(source, buildSystem)
    if (stray && !plugin) return yield* stray
    if (buildSystem && !plugin && !BUILD_SYSTEMS.some((each) => each === buildSystem))
      return yield* new UsageError({
        problem: `--build-system takes ${BUILD_SYSTEMS.join(", ")} or a plug-in's name, and not ${quoted(buildSystem)}`
      })
    if (plugin)
      yield* warnOfIdle(site.settings, "with a plug-in", {
        "--build-target": options.buildTarget,
        "--cmake-build-system": options.cmakeBuildSystem
      })
    yield* warnOfUnknownSettings(source)
    return {
      site,
      source,
      given: { buildArgs, childArgs, variables, plugin, pluginWords: own ? [] : words }
    }
  })

const build = () =>
  command("build", {
    ...BASE,
    summary: "Build the package in the working directory, and with -i install it",
    examples: [
      ["reeve build --install", "Build it, and install it in your local repository"],
      ["reeve build --clean --variants 0 -- -DWITH_GPU=ON", "Rebuild the first variant with an argument for CMake"]
    ],
    options: {
      install: option.flag("-i --install", "Install it in the local repository"),
      prefix: option.text("-p --prefix DIR", "Use this repository instead of the local one"),
      clean: option.flag("-c --clean", "Empty the build directory first"),
      scripts: option.flag("-s --scripts", "Write build-env, which enters the build's environment, and do not build"),
      viewPre: option.flag("--view-pre", "Print the definition after preprocessing, and do not build"),
      failGraph: option.flag("--fail-graph", "If the build's resolve fails, show the reason as an image"),
      ...sharedOptions()
    },
    printsData: ({ viewPre }) => viewPre,
    run: (invocation) =>
      Effect.gen(function* () {
        const prepared = yield* prepare(invocation)
        if (!prepared) return
        const { site, source, given } = prepared
        const { viewPre, install, prefix, clean, scripts } = invocation.options
        if (scripts && !viewPre) yield* warnOfIdle(site.settings, "with --scripts", { "--install": install })
        if (viewPre)
          yield* warnOfIdle(site.settings, "with --view-pre", {
            "--install": install,
            "--prefix": prefix,
            "--clean": clean,
            "--scripts": scripts
          })
        if (viewPre) return yield* print(writePackagePy(source.portable))
        yield* buildPackage(site, source, { ...invocation.options, ...given })
      })
  })

const releaseOptions = () => ({
  message: option.text("-m --message TEXT", "The release message"),
  noMessage: option.flag("--no-message", "Do not ask for a release message"),
  noLatest: option.flag("--no-latest", "Allow a version below the highest that is released"),
  ignoreExistingTag: option.flag("--ignore-existing-tag", "Continue even if check_tag finds that the tag exists"),
  skipRepoErrors: option.flag("--skip-repo-errors", "Continue even if a check of the git checkout, or tagging, fails"),
  noGuard: NO_GUARD,
  vcs: option.choice("--vcs NAME", "The version control system. There is only git", ["git"]),
  ...sharedOptions()
})

const release = () =>
  command("release", {
    ...BASE,
    summary: "Build the committed package, install it for the site, and tag it in git",
    examples: [["reeve release -m 'Fix the UV export'", "Release the package in the working directory"]],
    options: releaseOptions(),
    run: (invocation) =>
      Effect.flatMap(prepare(invocation), (prepared) =>
        prepared
          ? Effect.asVoid(releasePackage(prepared.site, prepared.source, { ...invocation.options, ...prepared.given }))
          : Effect.void
      )
  })

export const BUILD_COMMANDS: Commands<Amqp | Git | Mail> = { build, release }

import type { Amqp } from "../services/Amqp.ts"
import type { Client } from "../services/Client.ts"
import type { Engine } from "../services/Engine.ts"
import type { Mail } from "../services/Mail.ts"
import type { HomeServices } from "../workflows/homes/home/home.ts"
import type { Services } from "../workflows/site/site.ts"
import { benchmarkCommand } from "./commands/benchmark.ts"
import { BUILD_COMMANDS } from "./commands/build.ts"
import { bundleCommand } from "./commands/bundle.ts"
import { CACHE_COMMANDS } from "./commands/cache.ts"
import { checkCommand } from "./commands/check.ts"
import { configCommand } from "./commands/config.ts"
import { contextCommand } from "./commands/context.ts"
import { ENGINE_COMMANDS } from "./commands/engine.ts"
import { envCommand } from "./commands/env.ts"
import { forwardCommand } from "./commands/forward.ts"
import { impactCommand } from "./commands/impact.ts"
import { interpretCommand } from "./commands/interpret.ts"
import { MAKING_COMMANDS } from "./commands/making.ts"
import { memcacheCommand } from "./commands/memcache.ts"
import { MOVING_COMMANDS } from "./commands/moving.ts"
import { packageCacheCommand } from "./commands/packageCache.ts"
import { PACKAGE_COMMANDS } from "./commands/packages.ts"
import { publishCommand } from "./commands/publish.ts"
import { PYTHON_COMMANDS } from "./commands/python.ts"
import { REMOTE_COMMANDS } from "./commands/remote.ts"
import { resolveCommand } from "./commands/resolve.ts"
import { SEARCH_COMMANDS } from "./commands/search.ts"
import { shimsCommand } from "./commands/shims.ts"
import { statusCommand } from "./commands/status.ts"
import { suiteCommand } from "./commands/suite.ts"
import { testCommand } from "./commands/test.ts"
import { uiCommand } from "./commands/ui.ts"
import { whyCommand } from "./commands/why.ts"
import { candidatesCommand, completeCommand } from "./completion/commands.ts"
import { DEVELOP_COMMANDS } from "./home/develop.ts"
import { execCommand } from "./home/exec.ts"
import { LINK_COMMANDS } from "./home/link.ts"
import { MANIFEST_COMMANDS } from "./home/manifest.ts"
import { REPO_COMMANDS } from "./home/repo.ts"
import { UPKEEP_COMMANDS } from "./home/upkeep.ts"
import { asVee, fromVee, isVeeCommand } from "./home/vee.ts"
import { type Choice, choose } from "./run.ts"
import type { Commands } from "./syntax/command.ts"
import { byTask } from "./tasks.ts"

type Extra = Exclude<HomeServices, Services> | Amqp | Client | Engine | Mail

export const COMMANDS: Commands<Extra> = byTask<Extra>({
  env: envCommand,
  resolve: resolveCommand,
  why: whyCommand,
  check: checkCommand,
  impact: impactCommand,
  context: contextCommand,
  ui: uiCommand,
  config: () => configCommand((name) => Object.keys(COMMANDS).some((each) => each.split(" ")[0] === name)),
  ...SEARCH_COMMANDS,
  ...PACKAGE_COMMANDS,
  status: statusCommand,
  interpret: interpretCommand,
  suite: suiteCommand,
  bundle: bundleCommand,
  ...BUILD_COMMANDS,
  test: testCommand,
  ...MAKING_COMMANDS,
  ...MOVING_COMMANDS,
  ...REMOTE_COMMANDS,
  complete: completeCommand,
  _complete: () => candidatesCommand(chooseCommand),
  _forward: forwardCommand,
  _publish: publishCommand,
  ...PYTHON_COMMANDS,
  benchmark: benchmarkCommand,
  shims: shimsCommand,
  ...CACHE_COMMANDS,
  ...ENGINE_COMMANDS,
  memcache: memcacheCommand,
  "pkg-cache": packageCacheCommand,
  exec: execCommand,
  ...LINK_COMMANDS,
  ...REPO_COMMANDS,
  ...MANIFEST_COMMANDS,
  ...DEVELOP_COMMANDS,
  ...UPKEEP_COMMANDS
})

/** A command line with the table's own names. `reeve vee ...` is one of VEE's. */
export const canonical = (args: ReadonlyArray<string>): ReadonlyArray<string> => {
  if (args[0] === "vee") return fromVee(args.slice(1))
  if (args[0] === "gui") return ["ui", ...args.slice(1)]
  return args[0] === "dev" ? ["develop", ...args.slice(1)] : args
}

/** Under the name `vee`, help lists only VEE's commands, and spells them as VEE does. */
export const chooseCommand = (args: ReadonlyArray<string>): Choice<Extra> => {
  const choice = choose(COMMANDS, canonical(args))
  if (args[0] !== "vee") return choice
  return { ...choice, group: choice.group.filter(([, make]) => isVeeCommand(make().facts)), respell: asVee }
}

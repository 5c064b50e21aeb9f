// `exec` in an environment that has packages.
import * as Effect from "effect/Effect"
import { providedIn } from "../../../domain/context/provided.ts"
import { Refusal } from "../../../domain/errors/errors.ts"
import { handlesOf, inRequestOrder } from "../../../domain/home/packageMembers.ts"
import type { EnvironmentMember } from "../../../domain/home/records.ts"
import { parseRequirements } from "../../../domain/requirement/requirement.ts"
import type { Interpreter } from "../../../domain/rex/interpreter.ts"
import { writeScript } from "../../../domain/shell/script.ts"
import type { ShellName } from "../../../domain/shell/shell.ts"
import { splitPathList } from "../../../domain/text/path.ts"
import { print } from "../../../services/Output.ts"
import { enterContext } from "../../launching/launch/enter.ts"
import { findShell } from "../../launching/launch/findShell.ts"
import { interpretContext } from "../../launching/launch/interpret.ts"
import { loadHandles } from "../../resolving/context/savedContext.ts"
import { blankContext } from "../../resolving/resolve/blankContext.ts"
import { resolveInputs } from "../../resolving/resolve/inputs.ts"
import type { Site } from "../../site/site.ts"
import type { Home } from "../home/home.ts"
import type { ExecPlan } from "./exec.ts"

const contextOf = (site: Site, members: ReadonlyArray<EnvironmentMember>) =>
  Effect.gen(function* () {
    const packages = new Map<string, EnvironmentMember>()
    for (const member of members.filter((each) => each.package)) {
      const first = packages.get(member.name) ?? member
      if (first.root !== member.root)
        return yield* new Refusal({
          code: "incompatible-package",
          problem: `the environments have both ${first.root} and ${member.root}`,
          hint: "link their manifests into one environment"
        })
      packages.set(member.name, first)
    }
    const handles = handlesOf([...packages.values()])
    const request = [
      ...members.flatMap(({ offer }) => offer?.requires ?? []),
      ...inRequestOrder(members).flatMap(({ requests = [] }) => requests)
    ]
    const variants = yield* loadHandles(site, "the environment", handles)
    return {
      ...(yield* blankContext(site, yield* resolveInputs(site, { request }))),
      variants,
      provided: site.settings.solver_extensions ? yield* providedIn(variants) : undefined,
      ephemerals: yield* parseRequirements(members.flatMap(({ ephemeral }) => ephemeral ?? [])),
      loadedPackages: handles.length
    }
  })

/** The prefixes come before the packages, and the caller's PATH after them. With `exportFor`, prints code for that shell. */
export const enterWithPackages = (
  home: Home,
  { members, argv, runtimeOver }: ExecPlan,
  exportFor: string | undefined
) =>
  Effect.gen(function* () {
    const loaded = yield* home.site
    const site = {
      ...loaded,
      settings: { ...loaded.settings, standard_system_paths: splitPathList(loaded.environment.PATH ?? "") }
    }
    const context = yield* contextOf(site, members)
    const afterPackages = (interpreter: Interpreter) =>
      Effect.sync(() => {
        for (const operation of runtimeOver({ ...site.environment, ...interpreter.environment() }).operations())
          interpreter.apply(operation)
      })
    if (!exportFor)
      return yield* enterContext(site, context, { program: argv, exact: true, shell: "bash", afterPackages })
    const { interpreter } = yield* interpretContext(site, context, yield* findShell(site, "bash"))
    yield* afterPackages(interpreter)
    yield* print(writeScript(exportFor as ShellName, interpreter.actions, "eval"))
  })

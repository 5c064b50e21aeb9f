// `exec` in an environment that has packages.

import * as Effect from "effect/Effect"
import { Refusal } from "../../../domain/errors/errors.ts"
import { packageMemberName } from "../../../domain/home/members.ts"
import { handlesOf, inRequestOrder, providedAmong, usesExtensions } from "../../../domain/home/packageMembers.ts"
import type { EnvironmentMember } from "../../../domain/home/records.ts"
import { parseRequirements } from "../../../domain/requirement/requirement.ts"
import type { Interpreter } from "../../../domain/rex/interpreter.ts"
import { writeScript } from "../../../domain/shell/script.ts"
import type { ShellName } from "../../../domain/shell/shell.ts"
import { wantedName } from "../../../domain/solver/provided.ts"
import { splitPathList } from "../../../domain/text/path.ts"
import { versionOf } from "../../../domain/version/version.ts"
import { print } from "../../../services/Output.ts"
import { enterContext } from "../../launching/launch/enter.ts"
import { findShell } from "../../launching/launch/findShell.ts"
import { interpretContext } from "../../launching/launch/interpret.ts"
import { loadHandles } from "../../resolving/context/savedContext.ts"
import { blankContext } from "../../resolving/resolve/blankContext.ts"
import { resolveInputs } from "../../resolving/resolve/inputs.ts"
import { withSettings } from "../../site/settings/unread.ts"
import type { Site } from "../../site/site.ts"
import type { Home } from "../home/home.ts"
import type { ExecPlan } from "./exec.ts"

const incompatible = (first: string, second: string) =>
  new Refusal({
    code: "incompatible-package",
    problem: `the environments have both ${first} and ${second}`,
    hint: "link their manifests into one environment"
  })

const contextOf = (site: Site, members: ReadonlyArray<EnvironmentMember>) =>
  Effect.gen(function* () {
    const packages = new Map<string, EnvironmentMember>()
    for (const member of members.filter((each) => each.package)) {
      const first = packages.get(member.name) ?? member
      if (first.root !== member.root) return yield* incompatible(first.root, member.root)
      packages.set(member.name, first)
    }
    const handles = handlesOf([...packages.values()])
    const provided = providedAmong([...packages.values()])
    for (const { root, provides = [] } of packages.values()) {
      for (const { name, version } of provides) {
        const other = [...handles, ...provided].find((each) => each.name === name)
        if (other && (packages.has(packageMemberName(name)) || other.version.key !== versionOf(version).key))
          return yield* incompatible(wantedName(other), `${root}, which provides ${name}-${version}`)
      }
    }
    const request = [
      ...members.flatMap(({ offer }) => offer?.requires ?? []),
      ...inRequestOrder(members).flatMap(({ requests = [] }) => requests)
    ]
    return {
      ...(yield* blankContext(site, yield* resolveInputs(site, { request }))),
      variants: yield* loadHandles(site, "the environment", handles),
      provided: usesExtensions(members) ? provided : undefined,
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
    const site = withSettings(loaded, { standard_system_paths: splitPathList(loaded.environment.PATH ?? "") })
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

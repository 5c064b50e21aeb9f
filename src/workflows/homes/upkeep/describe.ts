// What a home holds, as text.

import * as Effect from "effect/Effect"
import { currentEntry } from "../../../domain/home/history.ts"
import { type Install, installedDependencies } from "../../../domain/home/installs.ts"
import { memberLabel } from "../../../domain/home/members.ts"
import { compareText, counted } from "../../../domain/text/words.ts"
import { environmentNames, environmentPath, linkedFolder, membersIn, readHistory } from "../environments/generations.ts"
import { type Denials, reportDenials, skipIfDenied } from "../home/denials.ts"
import type { Home } from "../home/home.ts"
import { allInstalls, usableInstalls } from "../installRecords/installs.ts"

const timeText = (milliseconds: number): string => new Date(milliseconds).toISOString().slice(0, 19).replace("T", " ")

/** Each install, with its dependencies indented below it. */
export const describeInstalls = (home: Home) =>
  Effect.gen(function* () {
    const installs = yield* usableInstalls(yield* allInstalls(home))
    const tree = (install: Install, indent: string, seen: Set<Install>): Array<string> => {
      const line = `${indent}${memberLabel(install.record)}  ${install.record.url}  ${install.folder}\n`
      if (seen.has(install)) return [line]
      seen.add(install)
      return [line, ...installedDependencies(install, installs).flatMap((each) => tree(each, `${indent}    `, seen))]
    }
    return installs
      .toSorted((a, b) => compareText(a.record.name, b.record.name))
      .flatMap((install) => tree(install, "", new Set()))
      .join("")
  })

const describeEnvironment = (home: Home, name: string) =>
  Effect.gen(function* () {
    const history = yield* readHistory(home, name)
    const linked = yield* linkedFolder(environmentPath(home, name))
    const current = linked && currentEntry(history, linked)
    if (!current) return ""
    const lines = [`${timeText(current.time)} ${name} ${(yield* membersIn(linked)).length}\n`]
    for (const entry of history.entries) {
      const members = yield* membersIn(entry.folder)
      const held = home.verbose ? members.map(memberLabel).join(", ") : counted(members.length, "package")
      lines.push(`  ${entry === current ? "*" : " "} ${entry.number}  ${timeText(entry.time)}  ${held}\n`)
    }
    return lines.join("")
  })

/** Each environment, with its generations below it. A star marks the current one. */
export const describeEnvironments = (home: Home) =>
  Effect.gen(function* () {
    const denials: Denials = []
    const texts = yield* Effect.forEach(yield* environmentNames(home, denials), (name) =>
      skipIfDenied(denials, describeEnvironment(home, name))
    )
    yield* reportDenials(denials, "it is left out")
    return texts.join("")
  })

import * as Effect from "effect/Effect"
import { asVersionText, type Distribution, readDistribution, type System } from "../../../domain/config/system.ts"
import { REZ_VERSION } from "../../../domain/product/versions.ts"
import { SHELL_NAMES } from "../../../domain/shell/shell.ts"
import { baseName, joinPath } from "../../../domain/text/path.ts"
import { Fs } from "../../../services/Fs.ts"
import { Host } from "../../../services/Host.ts"
import type { Process } from "../../../services/Process.ts"
import { readTextIfAny } from "../../support/files/files.ts"
import { findProgram } from "../../support/programs/programs.ts"
import { probe } from "./facts.ts"

const RELEASE_FILES = ["/etc/os-release", "/etc/debian_version", "/etc/redhat-release", "/etc/system-release"]
const MAC_RELEASE_FILE = "/System/Library/CoreServices/SystemVersion.plist"

const lsbRelease = Effect.gen(function* () {
  const program = yield* findProgram("lsb_release")
  const { environment } = yield* Host
  return program && (yield* probe({ argv: [program, "-a"], environment, reads: RELEASE_FILES }))
})

// In rez's order, because they spell one system differently, and variant folders are named after the spelling.
const LINUX_SOURCES = [
  [readTextIfAny("/etc/lsb-release"), "DISTRIB_ID=", "DISTRIB_RELEASE="],
  [lsbRelease, "Distributor ID:", "Release:"],
  [readTextIfAny("/etc/os-release"), "ID=", "VERSION_ID="]
] as const

const linuxName = Effect.gen(function* () {
  let known: Distribution = {}
  for (const [source, idField, releaseField] of LINUX_SOURCES) {
    const found = readDistribution((yield* source) ?? "", idField, releaseField)
    known = { id: known.id ?? found.id, release: known.release ?? found.release }
    if (known.id && known.release) break
  }
  return [known.id ?? "linux", known.release].filter(Boolean).join("-")
})

const macName = Effect.map(
  readTextIfAny(MAC_RELEASE_FILE),
  (text) => `osx-${/ProductVersion<\/key>\s*<string>([^<]*)/.exec(text ?? "")?.[1] ?? ""}`
)

/** Scripts for sh, and programs, get bash. Where there is no /proc, a person at a terminal gets their login shell. */
const callersShell = Effect.gen(function* () {
  const { parentPid, environment, platform, stdinIsTerminal } = yield* Host
  const parent = yield* (yield* Fs).readLink(`/proc/${parentPid}/exe`)
  const program = baseName(parent ?? ((platform === "osx" && stdinIsTerminal() && environment.SHELL) || ""))
  return SHELL_NAMES.find((name) => name !== "sh" && program.replace(/^bsd-|[- \d].*/g, "") === name) ?? "bash"
})

/** Before `platform_map` is applied. */
export const detectSystem: Effect.Effect<System, never, Fs | Host | Process> = Effect.gen(function* () {
  const host = yield* Host
  return {
    platform: host.platform,
    arch: asVersionText(host.arch),
    os: asVersionText(yield* host.platform === "osx" ? macName : linuxName),
    user: host.user,
    home: host.homeOf("") ?? "~",
    hostname: host.hostname,
    shell: yield* callersShell,
    rez_version: REZ_VERSION,
    rez_bin_path: joinPath(host.installation, "dist/tools")
  }
})

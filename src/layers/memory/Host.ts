import type * as Context from "effect/Context"
import * as Layer from "effect/Layer"
import { Host } from "../../services/Host.ts"

/** A Linux workstation where the user `artist` works in `/shot`. */
export const HostMemory = (differences: Partial<Context.Tag.Service<Host>> = {}): Layer.Layer<Host> =>
  Layer.succeed(Host, {
    environment: { HOME: "/home/artist", PATH: "/bin" },
    workingFolder: "/shot",
    pid: 1000,
    parentPid: 1,
    platform: "linux",
    arch: "x86_64",
    hostname: "desk",
    user: "artist",
    homeOf: (user) => (user === "" || user === "artist" ? "/home/artist" : undefined),
    fqdn: () => "desk.studio.example",
    processors: () => 4,
    stdinIsTerminal: () => false,
    stdoutIsTerminal: () => false,
    stderrIsTerminal: () => false,
    installation: "/opt/reeve",
    cacheFolder: "/home/artist/.cache/reeve",
    ...differences
  })

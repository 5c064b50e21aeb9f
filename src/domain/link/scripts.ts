// A script whose interpreter the environment provides is copied, so that its first line can name that one.
import { baseName } from "../text/path.ts"
import { type Asking, ask } from "./tree.ts"

export interface Script {
  /** Relative to the prefix. */
  readonly path: string
  readonly source: string
  /** The interpreter that its first line names, and the one that it is to name. */
  readonly from: string
  readonly to: string
}

/** The kernel reads no more of a script's first line. */
export const LONGEST_FIRST_LINE = 255

/** Looks at the scripts that would be linked from these `bin` folders. */
export function* findScripts(bins: ReadonlyArray<string>, prefix: string): Asking<Array<Script>> {
  // A first line has no quoting.
  if (/\s/.test(prefix)) return []
  const listings = yield* ask("List", bins)
  const winners = new Map<string, string | undefined>()
  bins.forEach((bin, i) => {
    for (const { name, kind } of listings[i] ?? []) {
      if (!winners.has(name)) winners.set(name, kind === "file" ? `${bin}/${name}` : undefined)
    }
  })
  const files = [...winners.values()].filter((path) => path !== undefined)
  const firstLines = yield* ask("FirstLine", files)
  return files.flatMap((source, i) => {
    const line = firstLines[i] ?? ""
    const from = /^#!(\S+)/.exec(line)?.[1] ?? ""
    const to = `${prefix}/bin/${baseName(from)}`
    const isOthers = winners.has(baseName(from)) && baseName(from) !== baseName(source)
    const fits = line.length - from.length + to.length <= LONGEST_FIRST_LINE
    return isOthers && fits && from !== to ? [{ path: `bin/${baseName(source)}`, source, from, to }] : []
  })
}

/** The rest may be any bytes. */
export const rewriteScript = (bytes: Uint8Array, { from, to }: Script): Uint8Array => {
  const before = new TextEncoder().encode(`#!${from}`)
  const after = new TextEncoder().encode(`#!${to}`)
  const rewritten = new Uint8Array(bytes.length - before.length + after.length)
  rewritten.set(after)
  rewritten.set(bytes.subarray(before.length), after.length)
  return rewritten
}

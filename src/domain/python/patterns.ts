// Users write their patterns for Python's `re` and `fnmatch`.

/** Undefined when the pattern does not compile. `flags` are JavaScript's. */
export const fromPythonRegex = (pattern: string, flags = ""): RegExp | undefined => {
  const [whole = "", inline = ""] = /^\(\?([ims]+)\)/.exec(pattern) ?? []
  const source = pattern
    .slice(whole.length)
    .replace(/\\.|\(\?P<|\(\?P=(\w+)\)|\{,(?=\d+\})/gs, (found, group?: string) => {
      if (group) return `\\k<${group}>`
      return { "\\A": "^", "\\Z": "$", "(?P<": "(?<", "{,": "{0," }[found] ?? found
    })
  try {
    return new RegExp(source, flags + inline)
  } catch {
    return undefined
  }
}

/** Python's `re.sub`, with `\1` and `\g<name>` in the replacement. `regex` must be global. */
export const substitute = (regex: RegExp, replacement: string, text: string): string =>
  text.replace(
    regex,
    replacement
      .replaceAll("$", "$$$$")
      .replace(/\\(?:(\d+)|g<(\d+)>|g<(\w+)>)/g, (_, bare?: string, number?: string, name?: string) =>
        name ? `$<${name}>` : `$${(bare ?? number ?? "").padStart(2, "0")}`
      )
  )

export const escapeRegex = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")

/** Undefined for a class such as `[z-a]`. */
export const fromGlob = (glob: string): RegExp | undefined => {
  const source = glob.replace(/\*+|\[(!?)(\]?[^\]]+)\]|./gs, (found, negated?: string, members?: string) => {
    if (members) return `[${negated ? "^" : ""}${members.replace(/[\\^\]]/g, "\\$&")}]`
    if (found.startsWith("*")) return ".*"
    return found === "?" ? "." : escapeRegex(found)
  })
  return fromPythonRegex(`^${source}$`, "s")
}

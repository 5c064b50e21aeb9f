// The files in which other tools keep credentials.

/** `USER:PASSWORD` for a host, percent-encoded. The `default` entry is not used, since it would go to any server. */
export const netrcLogin = (text: string, host: string): string | undefined => {
  const entries = text.replace(/^[ \t]*#.*/gm, "").replace(/^[ \t]*macdef\b.*(?:\r?\n.+)*/gm, "")
  const words = (entries.match(/"(?:\\.|[^"\\])*"|\S+/g) ?? []).map((word) =>
    /^".*"$/s.test(word) ? word.slice(1, -1).replace(/\\(.)/g, "$1") : word
  )
  let fields: Map<string, string> | undefined
  for (let at = 0; at < words.length; at += words[at] === "default" ? 1 : 2) {
    const [name = "", value = ""] = [words[at], words[at + 1]]
    if (name !== "machine" && name !== "default") fields?.set(name, value)
    else if (fields) break
    else if (name === "machine" && value.toLowerCase() === host) fields = new Map()
  }
  const parts = [fields?.get("login") ?? "", fields?.get("password") ?? ""]
  return parts.some(Boolean) ? parts.map(encodeURIComponent).join(":") : undefined
}

export type Section = Readonly<Record<string, string>>

/** The sections of AWS's `config` or `credentials`. A setting that is indented below `s3 =` is named `s3.NAME`. */
export const awsSections = (text: string): ReadonlyMap<string, Section> => {
  const sections = new Map<string, Record<string, string>>()
  let section: Record<string, string> = {}
  let group: { readonly name: string; readonly indent: number } | undefined
  for (const line of text.split(/\r?\n/)) {
    const title = /^\s*\[([^\]]*)\]/.exec(line)?.[1]?.replaceAll('"', "").trim().replace(/\s+/g, " ")
    const [, indent = "", written, value = ""] = /^(\s*)([\w.-]+)\s*[=:](.*)$/.exec(line) ?? []
    const name = written?.toLowerCase()
    if (title !== undefined) {
      section = sections.get(title) ?? {}
      sections.set(title, section)
      group = undefined
    } else if (name && group && indent.length > group.indent) section[`${group.name}.${name}`] = value.trim()
    else if (name) {
      section[name] = value.trim()
      group = section[name] ? undefined : { name, indent: indent.length }
    }
  }
  return sections
}

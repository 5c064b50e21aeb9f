// Commands as rez 1 wrote them: a list of bash lines with !ROOT! and the like.

import { ownValue } from "../collections/records.ts"
import type { Variant } from "../package/package.ts"
import { tokensOf } from "../version/version.ts"
import { expandable, type Operation } from "./operation.ts"

const unquoted = (text: string): string => /^(["'])(.*)\1$/s.exec(text)?.[2] ?? text

const exported = (name: string, written: string, separator: string): Operation => {
  // CMake's list was written with quoted or escaped semicolons, and sometimes with colons.
  const value = name === "CMAKE_MODULE_PATH" ? written.replace(/';'|";"|\\;|:/g, separator) : written
  const parts = value.split(separator).filter((part) => part !== "")
  const isSelf = (part?: string) => part === `$${name}` || part === `\${${name}}`
  if (parts.length > 1 && isSelf(parts[0]))
    return { op: "append", name, value: expandable(parts.slice(1).join(separator)) }
  if (parts.length > 1 && isSelf(parts.at(-1))) {
    return { op: "prepend", name, value: expandable(parts.slice(0, -1).join(separator)) }
  }
  return { op: "set", name, value: expandable(value) }
}

export const convertShellLines = (
  lines: ReadonlyArray<string>,
  { package: pkg, root }: Variant,
  user: string,
  separators: Readonly<Record<string, string>>
): Array<Operation> => {
  const [major = "", minor = ""] = tokensOf(pkg.version)
  const fields = {
    VERSION: pkg.version.text,
    MAJOR_VERSION: major,
    MINOR_VERSION: minor,
    USER: user,
    ROOT: root,
    BASE: pkg.base
  }
  return lines.map((written): Operation => {
    const line = written.trim().replace(/!([A-Z_]+)!/g, (whole, field: string) => ownValue(fields, field) ?? whole)
    if (line.startsWith("#")) return { op: "comment", value: expandable(line.slice(1).trim()) }
    const [, keyword, name = "", value = ""] = /^(export|alias)\s+([^=\s]+)=(.*)$/s.exec(line) ?? []
    if (keyword === "export") return exported(name, unquoted(value), ownValue(separators, name) ?? ":")
    if (keyword === "alias") return { op: "alias", name, value: expandable(unquoted(value)) }
    return { op: "command", line }
  })
}

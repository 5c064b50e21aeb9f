// The names of Python's packaging.
import type { Written } from "../manifest/flags.ts"

export interface Project {
  /** In the normal form of PEP 503. */
  readonly name: string
  readonly extras: ReadonlyArray<string>
}

export const normalProjectName = (name: string): string => name.toLowerCase().replace(/[-_.]+/g, "-")

/** From `name` or `name[extra,other]`. */
export const projectOf = (address: string): Project => {
  const [name = "", ...extras] = address.split(/[[\],]/).filter((part) => part !== "")
  return { name: normalProjectName(name), extras }
}

/** Of a wheel or an sdist. */
export const versionInFileName = (file: string): string | undefined =>
  (/^[^-]+-(\d[\w.+!]*)-.*\.whl$/.exec(file) ?? /-(\d[\w.+!]*?(?:-\w+)?)\.(?:tar(?:\.\w+)?|tgz|zip)$/.exec(file))?.[1]

export interface ProjectRequirement extends Project {
  readonly specifier: string
  /** Empty unless the requirement is a direct reference. */
  readonly url: string
}

export const writtenProject = ({ name, extras, specifier, url }: ProjectRequirement): Written => {
  const normal = normalProjectName(name)
  const [, address = url, revision] = /^(git\+\w+:\/\/[^/]*\/[^@#]*)@([^#]+)/.exec(url) ?? []
  const pin = url ? revision : specifier
  return {
    url: address || `pypi:${normal}${extras.length > 0 ? `[${extras.join(",")}]` : ""}`,
    flags: { name: [normal], ...(pin && { version: [pin] }) }
  }
}

export const pipLine = (python: string, args: ReadonlyArray<string>): Array<string> => [
  python,
  "-m",
  "pip",
  "--disable-pip-version-check",
  "--no-input",
  ...args
]

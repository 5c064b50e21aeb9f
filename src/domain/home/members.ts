// Which packages an environment holds, in the order in which their files win.
import type { EnvironmentMember } from "./records.ts"

/** Stands for what an environment held before reeve kept it. It yields to every package. */
export const EARLIER = "earlier-contents"

export const folderMember = (name: string, root: string): EnvironmentMember => ({
  name,
  version: "",
  root,
  requested: true,
  linked: true,
  needs: [],
  runtime: {}
})

const PACKAGE_PREFIX = "rez:"

export const packageMemberName = (family: string): string => PACKAGE_PREFIX + family

/** Undefined for a source. */
export const familyOfMember = ({ name }: EnvironmentMember): string | undefined =>
  name.startsWith(PACKAGE_PREFIX) ? name.slice(PACKAGE_PREFIX.length) : undefined

/** Sources have names in lower case. Paths and packages keep theirs. */
export const memberNameOf = (word: string): string =>
  word.startsWith("/") || word.startsWith(PACKAGE_PREFIX) ? word : word.toLowerCase()

export const packageMember = (family: string, requests?: ReadonlyArray<string>): EnvironmentMember => ({
  ...folderMember(packageMemberName(family), ""),
  time: 0,
  linked: false,
  requested: requests !== undefined,
  requests
})

/** Drops the packages that were only brought in by ones that have gone. */
const withoutOrphans = (members: ReadonlyArray<EnvironmentMember>): Array<EnvironmentMember> => {
  const byName = new Map(members.map((member) => [member.name, member]))
  const kept = new Set(members.filter((member) => member.requested))
  for (const { needs } of kept) {
    for (const needed of needs.flatMap((name) => byName.get(name) ?? [])) kept.add(needed)
  }
  return members.filter((member) => kept.has(member))
}

/** A package takes the place of the one with its name, but a mere dependency does not displace one that was asked for. */
export const withMembers = (
  present: ReadonlyArray<EnvironmentMember>,
  added: ReadonlyArray<EnvironmentMember>
): Array<EnvironmentMember> => {
  const byName = new Map(present.map((member) => [member.name, member]))
  for (const member of added) {
    if (member.requested || !byName.get(member.name)?.requested) byName.set(member.name, member)
  }
  return withoutOrphans([...byName.values()]).sort((a, b) => Number(a.name === EARLIER) - Number(b.name === EARLIER))
}

export const withoutMembers = (
  present: ReadonlyArray<EnvironmentMember>,
  names: ReadonlyArray<string>
): Array<EnvironmentMember> => withoutOrphans(present.filter(({ name }) => !names.includes(name)))

const factsOf = ({
  name,
  root,
  time,
  requested,
  linked,
  needs,
  runtime,
  offer,
  requests,
  ephemeral
}: EnvironmentMember): string =>
  JSON.stringify([name, root, time, requested, linked, needs, runtime, offer, requests, ephemeral])

/** Whether linking `next` could give nothing new. */
export const isUnchanged = (
  present: ReadonlyArray<EnvironmentMember>,
  next: ReadonlyArray<EnvironmentMember>
): boolean =>
  present.length === next.length &&
  next.every(
    (member, i) =>
      factsOf(member) === factsOf(present[i] as EnvironmentMember) &&
      (member.time !== undefined || member.name === EARLIER)
  )

export const memberLabel = ({ name, version }: Pick<EnvironmentMember, "name" | "version">): string =>
  `${name} ${version}`.trimEnd()

/** One line for each package that was added, changed or removed. */
export const describeChanges = (
  present: ReadonlyArray<EnvironmentMember>,
  next: ReadonlyArray<EnvironmentMember>
): Array<string> => {
  const before = new Map(present.map((member) => [member.name, member]))
  const after = new Set(next.map(({ name }) => name))
  const changeOf = (member: EnvironmentMember): Array<string> => {
    const old = before.get(member.name)
    if (!old) return [`added ${memberLabel(member)}`]
    if (old.version !== member.version) return [`changed ${memberLabel(old)} to ${member.version}`]
    return old.root === member.root && old.time === member.time
      ? []
      : [`changed ${memberLabel(old)} to another ${member.package ? "variant" : "build"}`]
  }
  return [
    ...next.flatMap(changeOf),
    ...present.filter(({ name }) => !after.has(name)).map((old) => `removed ${memberLabel(old)}`)
  ]
}

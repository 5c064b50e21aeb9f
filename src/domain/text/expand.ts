export type Environment = Readonly<Record<string, string>>

/** Gives a user's home folder; the empty name is the current user. */
export type HomeOf = (user: string) => string | undefined

export const VARIABLE_REFERENCE = /\$\{([^{}]+)\}|\$([A-Za-z_]\w*)/g

/** Replaces `$NAME` and `${NAME}`, and leaves the ones that `lookUp` does not know. */
export const expandVariables = (text: string, lookUp: (name: string) => string | undefined): string =>
  text.includes("$")
    ? text.replace(VARIABLE_REFERENCE, (whole, braced?: string, bare?: string) => lookUp(braced ?? bare ?? "") ?? whole)
    : text

export const expandHome = (text: string, homeOf: HomeOf): string =>
  text.startsWith("~") ? text.replace(/^~([\w.-]*)(?=\/|$)/, (whole, user: string) => homeOf(user) ?? whole) : text

/** A change to null removes the variable. */
export const withChanges = (environment: Environment, changes: Readonly<Record<string, string | null>>): Environment =>
  Object.fromEntries(
    Object.entries({ ...environment, ...changes }).filter((pair): pair is [string, string] => pair[1] !== null)
  )

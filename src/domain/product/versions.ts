export const REEVE_VERSION = "0.1.0"

/** The rez release whose behaviour reeve matches. Packages and settings that ask for rez's version are given this. */
export const REZ_VERSION = "3.4.0"

export const VERSION_LINE = `reeve ${REEVE_VERSION} (as rez ${REZ_VERSION})`

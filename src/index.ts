// The public API. Every name here is kept working in later releases, so add to it with care.
export { InvalidText } from "./domain/errors.ts"
export { allows, parseRequirement, type Requirement } from "./domain/requirement/requirement.ts"
export { compareVersions, parseVersion, type Version } from "./domain/version/version.ts"

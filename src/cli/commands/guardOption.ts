import * as option from "../syntax/option.ts"

export const NO_GUARD = option.flag("--no-guard", "Go on although it breaks a request of release_guard_requests")

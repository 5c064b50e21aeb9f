import * as option from "../syntax/option.ts"

export const NO_GUARD = option.flag("--no-guard", "Continue even if this breaks a request in release_guard_requests")

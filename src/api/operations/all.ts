import type { Operation } from "./operation.ts"
import { SITE_OPERATIONS } from "./site.ts"

export const OPERATIONS: Readonly<Record<string, Operation>> = {
  ...SITE_OPERATIONS
}

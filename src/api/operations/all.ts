import { CONTEXT_OPERATIONS } from "./contexts.ts"
import { ENVIRONMENT_OPERATIONS } from "./environments.ts"
import { GRAPH_OPERATIONS } from "./graphs.ts"
import type { Operation } from "./operation.ts"
import { ORDERER_OPERATIONS } from "./orderers.ts"
import { PACKAGE_OPERATIONS } from "./packages.ts"
import { PLUGIN_OPERATIONS } from "./plugins.ts"
import { RESOLVE_OPERATIONS } from "./resolve.ts"
import { SEARCH_OPERATIONS } from "./search.ts"
import { SITE_OPERATIONS } from "./site.ts"
import { SUITE_OPERATIONS } from "./suites.ts"
import { WRITING_OPERATIONS } from "./writing.ts"

export const OPERATIONS: Readonly<Record<string, Operation>> = {
  ...CONTEXT_OPERATIONS,
  ...ENVIRONMENT_OPERATIONS,
  ...GRAPH_OPERATIONS,
  ...ORDERER_OPERATIONS,
  ...PACKAGE_OPERATIONS,
  ...PLUGIN_OPERATIONS,
  ...RESOLVE_OPERATIONS,
  ...SEARCH_OPERATIONS,
  ...SITE_OPERATIONS,
  ...SUITE_OPERATIONS,
  ...WRITING_OPERATIONS
}

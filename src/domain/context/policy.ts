import type { Settings } from "../config/table.ts"
import { timeFilter } from "../package/filter.ts"
import type { Policy } from "../solver/catalog.ts"
import type { ResolveInputs } from "./context.ts"

export const policyOf = (settings: Settings, { filters, orderers, requestedTime }: ResolveInputs): Policy => ({
  filters: requestedTime === undefined ? filters : [...filters, timeFilter(requestedTime)],
  orderers,
  variantSelectMode: settings.variant_select_mode,
  errorOnMissingVariantRequires: settings.error_on_missing_variant_requires,
  extensions: settings.solver_extensions
})

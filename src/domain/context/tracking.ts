import { isDict } from "../collections/records.ts"
import type { Settings } from "../config/table.ts"
import { VARIABLE_REFERENCE } from "../text/expand.ts"
import type { Context } from "./context.ts"
import { rxtFields } from "./rxt.ts"

/** Without the fields that are empty, or whose variables were not set. */
const filledIn = (fields: Readonly<Record<string, unknown>>): Record<string, unknown> =>
  Object.fromEntries(
    Object.entries(fields).flatMap(([key, value]) => {
      if (typeof value === "string") return value === "" || value.search(VARIABLE_REFERENCE) >= 0 ? [] : [[key, value]]
      return [[key, isDict(value) ? filledIn(value) : value]]
    })
  )

export const trackingMessage = (
  action: "created" | "sourced",
  context: Context,
  settings: Settings,
  sender: { readonly rez_version: string; readonly host: string; readonly user: string }
) => {
  const wanted = settings.context_tracking_context_fields
  const fields = Object.entries(rxtFields(context)).filter(([key]) => wanted.length === 0 || wanted.includes(key))
  return {
    routingKey: `${settings.context_tracking_amqp.exchange_routing_key}.${action.toUpperCase()}`,
    body: {
      action,
      context: Object.fromEntries(fields),
      ...sender,
      ...filledIn(settings.context_tracking_extra_fields)
    }
  }
}

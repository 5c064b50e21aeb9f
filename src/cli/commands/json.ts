import { print } from "../../services/Output.ts"
import * as option from "../syntax/option.ts"

export const JSON_OPTION = option.flag("--json", "Print JSON")

export const printJson = (value: unknown) => print(`${JSON.stringify(value, null, 2)}\n`)

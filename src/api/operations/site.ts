import * as Effect from "effect/Effect"
import { SETTING_NAMES, SETTINGS } from "../../domain/config/table.ts"
import { Schema } from "../../domain/schema/schema.ts"
import { Repositories } from "../../workflows/resolving/repository/Repositories.ts"
import { withComputedDefault } from "../../workflows/site/machine/computedDefaults.ts"
import { answerQuery } from "../../workflows/site/python/answerQuery.ts"
import { operation } from "./operation.ts"

const noParams = () => Schema.Struct({})

export const SITE_OPERATIONS = {
  /** The questions that the worker asks on its own channel. */
  ask: operation(
    () => Schema.Struct({ question: Schema.String, args: Schema.Array(Schema.String) }),
    ({ question, args }, { site }) =>
      answerQuery(
        {
          ...site,
          versionsOf: (family, paths) =>
            Effect.flatMap(Repositories.open(site, paths.length > 0 ? paths : site.settings.packages_path), (opened) =>
              opened.versionsOf(family, [])
            )
        },
        { ask: question, args }
      )
  ),
  "site.settings": operation(noParams, (_, { site: { settings } }) =>
    Effect.all(
      Object.fromEntries(SETTING_NAMES.map((name) => [name, withComputedDefault(settings, name, settings[name])]))
    )
  ),
  "site.defaults": operation(noParams, () =>
    Effect.succeed(Object.fromEntries(SETTING_NAMES.map((name) => [name, SETTINGS[name].default])))
  ),
  "site.files": operation(noParams, (_, { site: { sources } }) =>
    Effect.succeed({ sought: sources.sought, read: sources.files.map(({ file }) => file) })
  )
}

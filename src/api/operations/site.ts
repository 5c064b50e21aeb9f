import * as Effect from "effect/Effect"
import { SETTING_NAMES } from "../../domain/config/table.ts"
import { Schema } from "../../domain/schema/schema.ts"
import { Host } from "../../services/Host.ts"
import { Repositories } from "../../workflows/resolving/repository/Repositories.ts"
import { answerQuery } from "../../workflows/site/python/answerQuery.ts"
import { operation } from "./operation.ts"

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
  "site.describe": operation(
    () => Schema.Struct({}),
    (_, { site }) =>
      Effect.map(Host, ({ installation }) => ({
        installation,
        settings: SETTING_NAMES,
        sought: site.sources.sought,
        files: site.sources.files.map(({ file }) => file)
      }))
  )
}

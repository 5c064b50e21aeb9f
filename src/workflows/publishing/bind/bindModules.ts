// A site's own bind modules: the Python files in `bind_module_path`. They come before what reeve can bind itself.
import * as Effect from "effect/Effect"
import { parseRequirement } from "../../../domain/requirement/requirement.ts"
import { Schema } from "../../../domain/schema/schema.ts"
import { joinPath } from "../../../domain/text/path.ts"
import { askHost } from "../../launching/python/pluginHost.ts"
import { warn } from "../../site/messages.ts"
import type { Site } from "../../site/site.ts"
import { fromWorkingFolder, namesIn } from "../../support/files/files.ts"
import { BINDABLE, type BindOptions, bind } from "./bind.ts"

/** Their files, by the package's name. */
export const findBindModules = ({ settings }: Site) =>
  Effect.gen(function* () {
    const files = new Map<string, string>()
    for (const path of settings.bind_module_path) {
      const folder = yield* fromWorkingFolder(path)
      for (const file of yield* namesIn(folder)) {
        const name = /^([^\W_]\w*)\.py$/.exec(file)?.[1]
        if (name && !files.has(name)) files.set(name, joinPath(folder, file))
      }
    }
    return files
  })

const runModule = (site: Site, file: string, request: string, location: string, words: ReadonlyArray<string>) =>
  Effect.gen(function* () {
    const { name, text } = yield* parseRequirement(request)
    const range = text.slice(name.length).replace(/^[-@#]/, "")
    const variant = Schema.Struct({ name: Schema.String, root: Schema.String, needs: Schema.Array(Schema.String) })
    const question = { op: "bind", file, name, range, location, words }
    return yield* askHost(site, `the bind module ${file}`, question, Schema.Array(variant))
  })

/** Binds with a site's module, which takes `words` as its options, and then binds what the new variants need. */
export const bindWithModule = (
  site: Site,
  modules: ReadonlyMap<string, string>,
  request: string,
  words: ReadonlyArray<string>,
  { location, exe, noDeps }: BindOptions
) =>
  Effect.gen(function* () {
    const first = (yield* parseRequirement(request)).name
    const ownWords = exe === undefined ? words : ["--exe", exe, ...words]
    const made = new Map<string, { readonly name: string; readonly root: string; readonly isNew: boolean }>()
    const wanted = new Set([first])
    for (const name of wanted) {
      const file = modules.get(name)
      if (file) {
        const variants = yield* runModule(
          site,
          file,
          name === first ? request : name,
          location,
          name === first ? ownWords : []
        )
        if (variants.length === 0) yield* warn(site.settings, `${file} installed nothing; ${name} may be there already`)
        for (const { needs, ...variant } of variants) {
          made.set(variant.root, { ...variant, isNew: true })
          for (const need of noDeps ? [] : needs) wanted.add(need)
        }
      } else if (BINDABLE.includes(name)) {
        for (const each of yield* bind(site, name, { location })) if (!made.has(each.root)) made.set(each.root, each)
      } else yield* warn(site.settings, `${name} is needed too, and nothing can bind it`)
    }
    return [...made.values()]
  })

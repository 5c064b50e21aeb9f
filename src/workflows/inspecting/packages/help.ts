import * as Effect from "effect/Effect"
import { Refusal } from "../../../domain/errors/errors.ts"
import type { Variant } from "../../../domain/package/package.ts"
import { validatePackage } from "../../../domain/package/validate.ts"
import { isList } from "../../../domain/python/value.ts"
import { expandBraces } from "../../../domain/rex/braces.ts"
import { print } from "../../../services/Output.ts"
import { Process } from "../../../services/Process.ts"
import { fetchPayloads } from "../../resolving/payloads/fetchPayloads.ts"
import { locateVariants } from "../../resolving/repository/locateVariant.ts"
import { browserOf, withArguments } from "../../site/machine/tools.ts"
import { valueOfAttribute } from "../../site/python/attributeOf.ts"
import type { Site } from "../../site/site.ts"
import { loadPackage, matchingVersions, openRepositories, type Where } from "./packages.ts"

/** Of the highest version that has any help. */
export const findHelp = (site: Site, request: string, where: Where) =>
  Effect.gen(function* () {
    const repositories = yield* openRepositories(site, where)
    for (const wanted of yield* matchingVersions(repositories, request)) {
      const pkg = yield* loadPackage(repositories, wanted)
      const index = isList(pkg.attributes.variants) && pkg.attributes.variants.length > 0 ? 0 : null
      for (const variant of yield* locateVariants(site.settings, [{ package: pkg, index }])) {
        const help = yield* valueOfAttribute(site, variant, "help")
        yield* validatePackage({ ...pkg, attributes: { help } })
        const written = (typeof help === "string" ? [["Help", help]] : (help ?? [])) as ReadonlyArray<
          ReadonlyArray<string>
        >
        const sections = written.map(([label = "", target = ""]) => ({
          label,
          target: (expandBraces(target, variant) ?? target).replaceAll("$BROWSER", "").trim(),
          // Judged before the package's path is put in, which may hold spaces.
          isCommand: /\s/.test(target.replaceAll("$BROWSER", "").trim())
        }))
        if (sections.length > 0) return { package: pkg, variant, sections }
      }
    }
    return yield* new Refusal({
      code: "no-match",
      problem: `no version of ${request} has any help`,
      hint: "a package gives it in its help attribute"
    })
  })

/** A remote package is fetched only if the help is among its files. */
export const fetchHelp = (site: Site, variant: Variant, { target }: { readonly target: string }) =>
  fetchPayloads(site, variant.package.base !== null && target.includes(variant.package.base) ? [variant] : [])

/** With no browser, the address is printed. */
export const openHelp = (site: Site, { target, isCommand }: { readonly target: string; readonly isCommand: boolean }) =>
  Effect.gen(function* () {
    const browser = yield* browserOf(site)
    const argv = isCommand ? ["/bin/sh", "-c", target] : browser && withArguments(browser, target)
    yield* argv ? (yield* Process).handOver({ argv, environ: site.environChanges }) : print(`${target}\n`)
  })

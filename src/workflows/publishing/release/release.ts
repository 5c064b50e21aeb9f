// A release is a clean build into the release repository, between checks of the checkout and a tag.

import * as Effect from "effect/Effect"
import { fillFields } from "../../../domain/build/fill.ts"
import { Refusal } from "../../../domain/errors/errors.ts"
import { type Package, packageName } from "../../../domain/package/package.ts"
import { type PackagePlace, placeFor } from "../../../domain/package/place.ts"
import { type Attributes, entriesOf, plainData } from "../../../domain/python/value.ts"
import { qualifiedName } from "../../../domain/requirement/requirement.ts"
import { joinPath, parentFolder } from "../../../domain/text/path.ts"
import { compareVersions } from "../../../domain/version/version.ts"
import { Fs } from "../../../services/Fs.ts"
import { Git } from "../../../services/Git.ts"
import { Process } from "../../../services/Process.ts"
import { loadPackage, openRepositories } from "../../inspecting/packages/packages.ts"
import { locationOf } from "../../resolving/repository/location.ts"
import { installedIn } from "../../resolving/repository/packagePlace.ts"
import { undoAbandoned } from "../../resolving/repository/unfinished.ts"
import { temporaryFolder } from "../../site/machine/contextFolders.ts"
import { withArguments } from "../../site/machine/tools.ts"
import { debug, say, warn } from "../../site/messages.ts"
import type { Site } from "../../site/site.ts"
import { exists, readText } from "../../support/files/files.ts"
import { type BuildOptions, buildPackage } from "../build/build.ts"
import { asInstalled, type DeveloperPackage } from "../build/source.ts"
import { guardRelease } from "../guard/guard.ts"
import { type Checkout, checkReleasable, openCheckout } from "./checkout.ts"
import { findHookPlugins } from "./hookPlugins.ts"
import { announce, askHooks } from "./hooks.ts"

export interface ReleaseOptions extends Omit<BuildOptions, "release" | "prefix" | "install"> {
  readonly message?: string | undefined
  readonly noMessage?: boolean
  readonly noLatest?: boolean
  readonly ignoreExistingTag?: boolean
  readonly skipRepoErrors?: boolean
  readonly noGuard?: boolean
}

const commitOf = (pkg: Package | undefined): string | undefined =>
  entriesOf(pkg?.attributes.revision)
    ?.find(([key]) => key === "commit")?.[1]
    ?.toString()

const previousRelease = (
  site: Site,
  { location, name, version }: PackagePlace,
  { uuid }: Attributes,
  noLatest: boolean
) =>
  Effect.gen(function* () {
    const repositories = yield* openRepositories(site, { paths: [location] })
    const versions = (yield* repositories.versionsOf(name, [])).sort(compareVersions)
    const latest = versions.at(-1)
    if (latest && !noLatest && compareVersions(latest, version) > 0)
      return yield* new Refusal({
        code: "release-cancelled",
        problem: `the newer ${qualifiedName(name, latest)} has been released`,
        hint: "raise the version, or give --no-latest"
      })
    const earlier = versions.findLast((each) => compareVersions(each, version) < 0)
    const previous = earlier && (yield* loadPackage(repositories, { name, version: earlier }))
    if (uuid && previous?.attributes.uuid && previous.attributes.uuid !== uuid)
      return yield* new Refusal({
        code: "incompatible-package",
        problem: `${packageName(previous)} has another uuid, so it is another package`,
        hint: "choose another name, or correct the uuid"
      })
    return previous
  })

const changesSince = ({ settings }: Site, { top }: Checkout, previous: Package | undefined) =>
  Effect.gen(function* () {
    const git = yield* Git
    const commit = commitOf(previous)
    const since = commit && (yield* git.resolve(top, commit))
    const text = yield* git.changelog(top, since, Math.max(settings.max_package_changelog_revisions, 0))
    const most = settings.max_package_changelog_chars
    return most > 0 && text.length > most ? `${text.slice(0, most)}...` : text
  })

const askForMessage = (site: Site, changelog: string) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const folder = yield* temporaryFolder(site)
    const file = joinPath(folder, "release-message.txt")
    yield* fs.writeText(
      file,
      `\n${`Write the release message above. An empty one stops the release.\n\n${changelog}`.replace(/^/gm, "# ")}\n`
    )
    const editor = site.settings.editor || site.environment.EDITOR || "vi"
    const { status } = yield* (yield* Process).run(withArguments(editor, file), {
      environment: site.environment,
      output: "terminal"
    })
    const message = status === 0 ? (yield* readText(file)).replace(/^#.*\n?/gm, "").trim() : ""

    return (
      message ||
      (yield* new Refusal({
        code: "release-cancelled",
        problem: "there is no release message",
        hint: "give one with -m, or give --no-message"
      }))
    )
  }).pipe(Effect.scoped)

/** Checks, builds and installs for the site, then tags. After an interruption, a rerun does what is left. */
export const releasePackage = (outer: Site, source: DeveloperPackage, options: ReleaseOptions) =>
  Effect.gen(function* () {
    const { site, portable, definition } = source
    const git = yield* Git
    const { settings } = site
    const folder = parentFolder(definition.file)
    const location = yield* locationOf(settings.release_packages_path)
    if (!(yield* exists(location)))
      return yield* new Refusal({
        code: "path-not-found",
        problem: `the release repository ${location} does not exist`,
        hint: "make it, or set release_packages_path"
      })
    const tolerantly = <A, E extends { readonly message: string }, R>(step: Effect.Effect<A, E, R>) =>
      Effect.catchIf(
        Effect.asVoid(step),
        () => options.skipRepoErrors === true,
        (error) => warn(settings, error.message)
      )
    const place = placeFor(location, portable)
    const checkout = yield* openCheckout(folder)
    const fields = { ...portable.data, qualified_name: qualifiedName(place.name, place.version) }
    const tag = fillFields(settings.plugins.release_vcs.tag_name, fields)
    yield* undoAbandoned(site, place)
    const names = yield* findHookPlugins(site)
    yield* tolerantly(checkReleasable(site, folder, checkout))
    const tagged = yield* git.resolve(checkout.top, `refs/tags/${tag}`)
    if (tagged && settings.plugins.release_vcs.check_tag && !options.ignoreExistingTag)
      return yield* new Refusal({
        code: "already-exists",
        problem: `the tag ${tag} exists already`,
        hint: "raise the version, or give --ignore-existing-tag"
      })

    const previous = yield* previousRelease(site, place, portable.data, options.noLatest === true)
    // A package's own settings may bring a guard, but cannot lift the site's.
    const guarding = outer.settings.release_guard_requests ? outer : site
    if (!options.noGuard) yield* guardRelease(guarding, place, asInstalled(portable), options.variants)
    const changelog = yield* changesSince(site, checkout, previous)
    const message =
      options.message ??
      (settings.prompt_release_message && !options.noMessage ? yield* askForMessage(site, changelog) : "")
    const release = {
      vcs: "git",
      revision: checkout.revision,
      changelog,
      ...(message && { release_message: message }),
      ...(previous && {
        previous_version: previous.version.text,
        previous_revision: previous.attributes.revision ?? null
      })
    }
    const event = {
      package: fields,
      release: { path: location, message, changelog, previous_version: previous?.version.text ?? null }
    }
    const facts = {
      install_path: location,
      variants: options.variants.length > 0 ? options.variants.map(Number) : null,
      release_message: message || null,
      changelog,
      previous_version: event.release.previous_version,
      previous_revision: plainData(previous?.attributes.revision ?? null)
    }
    const plugins = { names, folder, facts }
    yield* askHooks(site, event, plugins)
    const variants = yield* buildPackage(outer, source, { ...options, prefix: location, install: true, release })

    const isThisCommit = variants.length > 0 || commitOf(yield* installedIn(site, place)) === checkout.revision.commit
    if (isThisCommit) {
      yield* debug(settings, "debug_package_release", `tagging ${checkout.revision.commit} as ${tag}`)
      if (!tagged) yield* tolerantly(git.tag(checkout.top, tag, message || fields.qualified_name))
      if (checkout.upstream) yield* tolerantly(git.pushTag(checkout.top, checkout.upstream.remote, tag))
    }
    if (variants.length > 0) yield* announce(site, event, variants, plugins)
    yield* say(variants.length > 0 ? `released ${fields.qualified_name}` : "there was nothing new to release")
    return variants
  })

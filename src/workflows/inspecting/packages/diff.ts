import * as Effect from "effect/Effect"
import { Refusal } from "../../../domain/errors/errors.ts"
import { type Package, packageName } from "../../../domain/package/package.ts"
import { plainData } from "../../../domain/python/value.ts"
import { decode, Schema } from "../../../domain/schema/schema.ts"
import { joinPath } from "../../../domain/text/path.ts"
import { compareVersions } from "../../../domain/version/version.ts"
import { Fs } from "../../../services/Fs.ts"
import { Git } from "../../../services/Git.ts"
import { Process } from "../../../services/Process.ts"
import { makeContextFolder } from "../../site/machine/contextFolders.ts"
import type { Site } from "../../site/site.ts"
import { latestPackage, loadPackage, matchingVersions, openRepositories } from "./packages.ts"

const exportSource = (pkg: Package, folder: string) =>
  Effect.gen(function* () {
    const git = yield* Git
    const fs = yield* Fs
    const { commit, fetch_url: url } = yield* Effect.mapError(
      decode(
        Schema.Struct({ commit: Schema.String, fetch_url: Schema.String }),
        plainData(pkg.attributes.revision ?? null)
      ),
      () =>
        new Refusal({
          code: "unsupported",
          problem: `${packageName(pkg)} does not record a git commit and its remote`,
          hint: "only packages released from git can be compared"
        })
    )
    const mirror = joinPath(folder, ".mirror")
    const into = joinPath(folder, packageName(pkg))
    yield* git.mirror(url, mirror)
    yield* Effect.andThen(fs.remove(into), fs.makeFolder(into))
    yield* git.exportTree({ mirror, url, commit }, into)
    yield* fs.remove(mirror)
    return into
  })

/** Shows the sources of two releases in `difftool`. With one, the other is the version before it. */
export const diffSources = (site: Site, first: string, second: string | undefined) =>
  Effect.gen(function* () {
    const repositories = yield* openRepositories(site)
    const one = yield* latestPackage(repositories, first)
    const earlier = (yield* matchingVersions(repositories, one.name)).find(
      ({ version }) => compareVersions(version, one.version) < 0
    )
    const pair = second
      ? [one, yield* latestPackage(repositories, second)]
      : earlier && [yield* loadPackage(repositories, earlier), one]
    if (!pair)
      return yield* new Refusal({
        code: "package-not-found",
        problem: `no version comes before ${packageName(one)}`,
        hint: "name two packages"
      })
    const folder = yield* makeContextFolder(site)
    const sources = yield* Effect.forEach(pair, (pkg) => exportSource(pkg, folder))
    // diff's status 1 only says that there are differences.
    const tool = `${site.settings.difftool || "diff -ru"} "$@"; [ $? -le 1 ]`
    yield* (yield* Process).handOver({ argv: ["/bin/sh", "-c", tool, "sh", ...sources], environ: site.environChanges })
  })

// The commands of the model. Each gives a command line, the paths that it may change, and what its success means.
import { Effect } from "effect"
import { expect } from "vitest"
import { Git } from "../../../src/services/Git.ts"
import { REPO } from "../../support/home.ts"
import {
  baseOf,
  FAMILIES,
  isPayloadOf,
  listedRoots,
  possibleRoots,
  REPOSITORIES,
  sourceOf,
  tokenIn,
  writePayload
} from "./payloads.ts"

const within = (folder) => (path) => path === folder || path.startsWith(`${folder}/`)

export const allPackages = () =>
  REPOSITORIES.flatMap((repository) =>
    Object.entries(FAMILIES).flatMap(([name, { versions }]) =>
      versions.map((version) => ({
        repository,
        name,
        version,
        exact: version ? `${name}-${version}` : name,
        base: baseOf(repository, name, version)
      }))
    )
  )

const markerOf = ({ repository, name, version }) => `${repository}/${name}/.ignore${version}`

/** Mostly one that is installed. */
const somePackage = ({ disk, pick, chance }) => {
  const installed = allPackages().filter(({ base }) => listedRoots(disk, base).length > 0)
  return pick(installed.length > 0 && chance(0.95) ? installed : allPackages())
}

const elsewhere = (pkg, repository) => ({ ...pkg, repository, base: baseOf(repository, pkg.name, pkg.version) })

const installing = (pkg, roots) => (path) =>
  path === `${pkg.base}/package.py` || within(`${pkg.base}/_v`)(path) || roots.some((root) => isPayloadOf(root, path))

const building = async (run, repository, line) => {
  const { disk, pick, chance, machine } = run
  const pkg = pick(allPackages().filter((each) => each.repository === repository))
  const roots = possibleRoots(repository, pkg.name, pkg.version)
  const root = pick(roots)
  const token = ++run.builds
  const fails = chance(0.2)
  const source = sourceOf(pkg.name, pkg.version)
  disk.delete("/shot")
  machine.git.commit(REPO, { "package.py": source })
  await machine.provide(Effect.flatMap(Git, (git) => git.clone(REPO, "/shot")))
  run.build = () => {
    writePayload(disk, root, token, fails ? 2 : undefined)
    if (root === pkg.base && token % 4 === 0) disk.put(`${root}/package.py`, source)
    return { status: fails ? 1 : 0 }
  }
  const stays = repository === "/site" && listedRoots(disk, pkg.base).includes(root)
  return {
    line: roots.length > 1 ? `${line} --variants ${roots.indexOf(root)}` : line,
    mayChange: stays || fails ? () => false : installing(pkg, [root]),
    succeeded: () =>
      stays || expect([listedRoots(disk, pkg.base).includes(root), tokenIn(disk, root)]).toEqual([true, token])
  }
}

/** For each of the roots, where its copy goes and what it holds now. */
const copiesOf = (disk, from, to, roots) =>
  roots.map((root) => [to.base + root.slice(from.base.length), tokenIn(disk, root)])

const requireCopies = (disk, to, copies) => {
  for (const [root, token] of copies)
    expect([listedRoots(disk, to.base).includes(root), tokenIn(disk, root)]).toEqual([true, token])
}

const GROVE = ["ash", "elm", "fir"]

export const REPOSITORY_STEPS = {
  build: (run) => building(run, "/local", "build -i"),
  release: (run) => building(run, "/site", "release --no-latest"),
  cp: (run) => {
    const { disk, pick, chance } = run
    const from = somePackage(run)
    const to = elsewhere(from, pick(REPOSITORIES))
    const roots = listedRoots(disk, from.base)
    const root = pick(roots) ?? from.base
    const overwrite = chance(0.6)
    const copies = copiesOf(disk, from, to, [root]).filter(
      ([copy]) => overwrite || !listedRoots(disk, to.base).includes(copy)
    )
    const uri = `${from.base}/package.py[${FAMILIES[from.name].variants ? roots.indexOf(root) : ""}]`
    return {
      line: `cp --variant-uri ${uri} --dest-path ${to.repository} --allow-empty${overwrite ? " --overwrite" : ""}`,
      mayChange: copies.length > 0 ? installing(to, [copies[0][0]]) : () => false,
      succeeded: () => requireCopies(disk, to, copies)
    }
  },
  mv: (run) => {
    const { disk, pick } = run
    const from = somePackage(run)
    const to = elsewhere(from, pick(REPOSITORIES))
    const copies = copiesOf(disk, from, to, listedRoots(disk, from.base))
    const inCopies = installing(
      to,
      copies.map(([root]) => root)
    )
    return {
      line: `mv ${from.exact} ${from.repository} --dest-path ${to.repository}`,
      mayChange: (path) => inCopies(path) || [from, to].map(markerOf).includes(path),
      succeeded: () => {
        requireCopies(disk, to, copies)
        expect(listedRoots(disk, to.base).length).toBe(copies.length)
        expect([from, to].map((pkg) => disk.node(markerOf(pkg)) !== undefined)).toEqual([true, false])
      }
    }
  },
  rm: (run) => {
    const pkg = somePackage(run)
    const isOwn = pkg.version ? within(pkg.base) : installing(pkg, [pkg.base])
    return {
      line: `rm -p ${pkg.exact} ${pkg.repository}`,
      mayChange: (path) => isOwn(path) || path === markerOf(pkg),
      succeeded: () => expect(listedRoots(run.disk, pkg.base)).toEqual([])
    }
  },
  "pkg-ignore": (run) => {
    const pkg = somePackage(run)
    const shows = run.chance(0.5)
    return {
      line: `pkg-ignore ${pkg.exact} ${pkg.repository}${shows ? " -u" : ""}`,
      mayChange: (path) => path === markerOf(pkg),
      succeeded: () => expect(run.disk.node(markerOf(pkg)) === undefined).toBe(shows)
    }
  },
  bundle: async (run) => {
    const { disk, machine } = run
    const from = somePackage(run)
    disk.delete("/bundles")
    disk.delete("/tmp/shot.rxt")
    await machine.reeve("env", from.exact, "--paths", `${from.repository}:/hosts`, "-o", "/tmp/shot.rxt")
    const to = elsewhere(from, "/bundles/one/packages")
    return {
      line: "bundle /tmp/shot.rxt /bundles/one",
      mayChange: within("/bundles"),
      succeeded: () => {
        for (const root of listedRoots(disk, to.base))
          expect(tokenIn(disk, root)).toBe(tokenIn(disk, from.base + root.slice(to.base.length)))
      }
    }
  }
}

export const HOME_STEPS = {
  link: ({ disk, pick, next }) => {
    const [environment, source] = [pick(["comp", "light"]), pick(GROVE)]
    const text = `${next()}`
    disk.put(`/sources/${source}/share/${source}`, text)
    const file = `/vee/environments/${environment}/share/${source}`
    return {
      line: `link -e ${environment} /sources/${source}`,
      mayChange: within("/vee"),
      mayRelink: file,
      succeeded: () => expect(disk.text(file)).toBe(text)
    }
  },
  unlink: ({ disk, pick }) => {
    const [environment, source] = [pick(["comp", "light"]), pick(GROVE)]
    const file = `/vee/environments/${environment}/share/${source}`
    return {
      line: `unlink -e ${environment} ${source}`,
      mayChange: within("/vee"),
      mayRelink: file,
      succeeded: () => expect(disk.text(file)).toBeUndefined()
    }
  },
  gc: ({ pick }) => ({
    line: `gc${pick(["", " --prune-environments", " --prune-environments --keep-latest 1 --prune-packages", " --prune-packages"])}`,
    mayChange: within("/vee"),
    succeeded: () => {}
  })
}

/** What the environments give, by path. */
export const linkedFiles = (disk) =>
  Object.fromEntries(
    ["comp", "light"].flatMap((environment) =>
      GROVE.map((source) => `/vee/environments/${environment}/share/${source}`).map((path) => [path, disk.text(path)])
    )
  )

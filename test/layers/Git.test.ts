import { Effect, Layer } from "effect"
import { describe, expect, it } from "vitest"
import { FsLive } from "../../src/layers/live/Fs.ts"
import { GitLive } from "../../src/layers/live/Git.ts"
import { ProcessLive } from "../../src/layers/live/Process.ts"
import { FsMemory } from "../../src/layers/memory/Fs.ts"
import { GitMemory } from "../../src/layers/memory/Git.ts"
import { HostMemory } from "../../src/layers/memory/Host.ts"
import { MemoryDisk } from "../../src/layers/memory/MemoryDisk.ts"
import { MemoryGit } from "../../src/layers/memory/MemoryGit.ts"
import { Fs } from "../../src/services/Fs.ts"
import { Git } from "../../src/services/Git.ts"
import { workstation } from "../support/workstation.ts"

// `publish` commits a file `a` at the URL, and gives the commit.
const LAYERS = {
  live: () => {
    const { home, env, run } = workstation()
    const git = (...args) => run("git", args).stdout.trim()
    git("init", "-q", "--bare", "remote.git")
    git("init", "-q", "author")
    const publish = (text) => {
      run("sh", [
        "-c",
        `cd author; git pull -q ../remote.git master; printf ${text} >a; git add a; git commit -qm ${text}; git push -q ../remote.git master`
      ])
      return git("-C", "author", "rev-parse", "HEAD")
    }
    const base = Layer.mergeAll(FsLive, HostMemory({ environment: { ...env, GIT_DIR: "/of/a/hook" } }), ProcessLive())
    return { layer: Layer.provideMerge(GitLive, base), top: home, url: `file://${home}/remote.git`, publish }
  },
  memory: () => {
    const disk = new MemoryDisk({ "/top": { folder: true } })
    const [git, url] = [new MemoryGit(disk), "https://code.example/remote.git"]
    return {
      layer: Layer.merge(GitMemory(git, disk), FsMemory(disk)),
      top: "/top",
      url,
      publish: (text) => git.commit(url, { a: text }, { subject: text })
    }
  }
}

describe.each(Object.keys(LAYERS))("the %s Git", (name) => {
  const check = (title, body) =>
    it(title, () => {
      const { layer, top, ...remote } = LAYERS[name]()
      const run = ([git, fs]) => Effect.gen(() => body({ git, fs, folder: `${top}/work`, top, ...remote }))
      return Effect.runPromise(Effect.provide(Effect.flatMap(Effect.all([Git, Fs]), run), layer))
    })

  check("knows the upstream and the changes, and pushes a tag", function* ({ git, folder, top, url, publish }) {
    const [first, second] = [publish("one"), publish("two")]
    yield* git.clone(url, folder)
    expect(yield* git.upstream(folder)).toEqual({ remote: "origin", branch: "master" })
    expect(yield* git.changelog(folder, undefined, 0)).toMatch(/two[\s\S]*one/)
    for (const text of [yield* git.changelog(folder, first, 0), yield* git.changelog(folder, undefined, 1)])
      expect(text).toMatch(/ two$/)
    yield* git.tag(folder, "a/v1", "-a message")
    yield* git.pushTag(folder, "origin", "a/v1")
    yield* git.mirror(url, `${top}/mirror`)
    expect(yield* git.resolve(`${top}/mirror`, "refs/tags/a/v1")).toBe(second)
    expect((yield* Effect.flip(git.tag(folder, "a/v1", "again"))).message).toContain("already exists")
  })

  check(
    "mirrors, follows the remote, and exports any commit with no .git",
    function* ({ git, fs, folder, top, url, publish }) {
      const first = publish("one")
      yield* git.mirror(url, `${top}/aside`)
      yield* fs.rename(`${top}/aside`, folder)
      const second = publish("two")
      expect(yield* git.resolve(folder, "HEAD")).toBe(first)
      yield* git.mirror(url, folder)
      const revisions = ["HEAD", "master", first.slice(0, 8), "nothing", "--all"]
      expect(yield* Effect.forEach(revisions, (each) => git.resolve(folder, each))).toEqual([
        second,
        second,
        first,
        undefined,
        undefined
      ])
      expect(yield* git.log(folder, first, second)).toEqual([{ id: second, subject: "two" }])
      yield* fs.makeFolder(`${top}/out`)
      yield* git.exportTree({ mirror: folder, url, commit: first }, `${top}/out`)
      expect([...(yield* fs.listFolders([`${top}/out`])), ...(yield* fs.readTexts([`${top}/out/a`]))]).toEqual([
        ["a"],
        "one"
      ])
    }
  )

  check("clones, sees changes, commits and pushes", function* ({ git, fs, folder, top, url, publish }) {
    const first = publish("one")
    yield* git.clone(url, folder, { remote: "up" })
    yield* Effect.all([fs.writeText(`${folder}/a`, "mine"), fs.writeText(`${folder}/b c`, "")])
    expect(yield* git.workTree(folder)).toEqual({
      commit: first,
      branch: "master",
      changed: ["a"],
      unstaged: ["a"],
      untracked: ["b c"]
    })
    yield* git.commit(folder, { paths: ["a"], message: "-m mine", edit: false })
    expect(yield* git.workTree(folder)).toMatchObject({ changed: [], untracked: ["b c"] })
    expect([yield* git.show(folder, "HEAD", "a"), yield* git.show(folder, "HEAD", "b c")]).toEqual(["mine", undefined])
    yield* git.push(folder, "up", "master")
    yield* git.mirror(url, `${top}/mirror`)
    expect(yield* git.log(`${top}/mirror`, first, "master")).toMatchObject([{ subject: "-m mine" }])
    expect([...(yield* git.remotes(folder))]).toEqual([["up", url]])
  })

  check(
    "fetches, refuses a push that is behind, and checks out over changes",
    function* ({ git, fs, folder, url, publish }) {
      publish("one")
      yield* git.clone(url, folder)
      const second = publish("two")
      expect((yield* Effect.flip(git.push(folder, "origin", "master"))).message).toContain("rejected")
      yield* Effect.all([git.fetch(folder, "origin"), fs.writeText(`${folder}/a`, "mine")])
      yield* git.checkOut(folder, yield* git.resolve(folder, "origin/master"), "master")
      expect(yield* git.workTree(folder)).toMatchObject({ commit: second, branch: "master", changed: [] })
    }
  )

  check("makes an empty repository, and names one that is not there", function* ({ git, folder, top }) {
    expect(yield* git.workTree(folder)).toBeUndefined()
    yield* git.init(folder, "trunk")
    yield* Effect.all([git.setRemote(folder, "origin", "/one"), git.setRemote(folder, "origin", "/two")])
    expect([yield* git.workTree(folder), yield* git.remotes(folder)]).toMatchObject([
      { commit: undefined, branch: "trunk" },
      new Map([["origin", "/two"]])
    ])
    expect((yield* Effect.flip(git.clone(`${top}/nowhere`, `${top}/x`))).message).toContain(
      `cannot clone ${top}/nowhere`
    )
  })
})

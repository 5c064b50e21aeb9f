import { gzipSync } from "node:zlib"
import { describe, expect, it } from "vitest"
import { packages, world } from "../../../support/world.ts"

const URL = "https://packages.test/studio"
const CACHE = "/home/artist/.cache"

/** `/site` is published to `/www`, which is served at URL. */
const published = async (definitions, files = {}) => {
  const site = world({ ...packages(definitions), ...files })
  const { reeve, disk, remotes } = site
  const keygen = async (file) => (await reeve("remote", "keygen", file)).stdout.trim()
  const settings = (values) => disk.put("/home/artist/.rezconfig", JSON.stringify(values))
  const publish = async (key = "/key") =>
    expect(await reeve("remote", "publish", "--paths", "/site", "--key", key, "/www")).toMatchObject({ status: 0 })
  const release = (more) => {
    for (const [path, text] of Object.entries(packages(more))) disk.put(path, text)
    return publish()
  }
  const key = await keygen("/key")
  settings({ remote_trusted_keys: [key] })
  await publish()
  remotes.serve(URL, "/www")
  const resolved = (...request) => site.resolved("--paths", URL, ...request)
  /** The folders of the requests that `work` makes. */
  const asked = async (work) => {
    remotes.requests.length = 0
    await work()
    return remotes.requests.map((request) => request.split("/")[4])
  }
  const filesIn = (folder) =>
    disk.below(folder).flatMap(([name, { kind }]) => (kind === "file" ? `${folder}/${name}` : []))
  return { ...site, key, keygen, settings, publish, release, resolved, asked, filesIn }
}

const FOREST = { "oak-1": 'requires = ["moss"]', "moss-1": "", "pine-1": "" }

describe("what is asked of the server", () => {
  it("is the root, the index and the shards that the request reaches, and then only the root", async () => {
    const { resolved, asked } = await published(FOREST)
    expect(await asked(() => resolved("oak"))).toEqual(["root.json", "indexes", "shards", "shards"])
    expect(await asked(() => resolved("oak"))).toEqual(["root.json"])
    expect(await asked(() => resolved("moss", "absent"))).toEqual(["root.json"])
  })

  it("is one shard more after a release, which is seen at once", async () => {
    const { resolved, asked, release } = await published(FOREST)
    expect(await resolved("oak")).toBe("moss-1 oak-1")
    await release({ "moss-2": "" })
    const requests = await asked(async () => expect(await resolved("oak")).toBe("moss-2 oak-1"))
    expect(requests).toEqual(["root.json", "indexes", "shards"])
  })

  it("is still one root when a cached resolve lacks its shards", async () => {
    const { resolved, asked, disk, filesIn } = await published(FOREST)
    await resolved("oak")
    for (const file of filesIn(`${CACHE}/reeve/remotes-v1`)) if (file.includes("/shards/")) disk.delete(file)
    const requests = await asked(async () => expect(await resolved("oak")).toBe("moss-1 oak-1"))
    expect(requests).toEqual(["root.json", "shards", "shards"])
  })

  it("follows the version that a requirement allows, and no conflict", async () => {
    const { resolved, asked } = await published({
      ...FOREST,
      "wood-1": 'requires = ["oak-1", "!elm"]',
      "oak-2": 'requires = ["pine"]',
      "elm-1": ""
    })
    expect((await asked(() => resolved("wood"))).filter((folder) => folder === "shards")).toHaveLength(3)
  })

  it("is no shard for a list of families", async () => {
    const { reeve, asked } = await published(FOREST)
    const search = async () => expect((await reeve("search", "--paths", URL)).stdout).toBe("moss\noak\npine\n")
    expect(await asked(search)).toEqual(["root.json", "indexes"])
  })
})

describe("trust", () => {
  it("ends when the key is taken off the list, whatever is cached", async () => {
    const { resolved, settings, remotes, key } = await published(FOREST)
    await resolved("oak")
    settings({})
    expect(await resolved("oak")).toContain(`it is signed with the key ${key}, which is not in remote_trusted_keys`)
    remotes.setOffline(URL)
    expect(await resolved("oak")).toMatch(/^error: .*packages\.test/)
  })

  it("moves to a new key that is on the list", async () => {
    const { resolved, settings, keygen, key, publish } = await published(FOREST)
    await resolved("oak")
    const newKey = await keygen("/new")
    await publish("/new")
    for (const keys of [[key, newKey], [newKey]]) {
      settings({ remote_trusted_keys: keys })
      expect(await resolved("oak")).toBe("moss-1 oak-1")
    }
  })

  it.each([
    ["a later serial", (root) => ({ ...root, serial: root.serial + 1 }), "does not have a valid signature"],
    ["another index", (root) => ({ ...root, index: { ...root.index, size: 1 } }), "does not have a valid signature"],
    ["no signature", (root) => ({ ...root, signature: undefined }), "root.json is damaged"],
    ["a later format", (root) => ({ ...root, format: 2 }), "upgrade reeve"],
    ["a page in its place", () => "<html>", "no proxy or login page"]
  ])("is not given to a root with %s", async (_, change, said) => {
    const { resolved, disk } = await published(FOREST)
    await resolved("oak")
    disk.put("/www/root.json", JSON.stringify(change(JSON.parse(disk.text("/www/root.json")))))
    expect(await resolved("oak")).toContain(said)
  })

  it.each(["indexes", "shards"])("is not given to changed or missing %s, which are not remembered", async (kind) => {
    const { resolved, disk, filesIn } = await published({ "oak-1": "" })
    const [file] = filesIn(`/www/${kind}`)
    const { bytes } = disk.node(file)
    disk.put(file, gzipSync("other"))
    expect(await resolved("oak")).toContain("does not have the hash that was signed")
    disk.delete(file)
    expect(await resolved("oak")).toContain("is not on the server")
    disk.put(file, bytes)
    expect(await resolved("oak")).toBe("oak-1")
  })

  it("stays with the newest root when the server goes back to an older one", async () => {
    const { reeve, resolved, disk, release } = await published({ "oak-1": "" })
    const old = disk.text("/www/root.json")
    await release({ "oak-2": "" })
    await resolved("oak")
    disk.put("/www/root.json", old)
    expect(await reeve("resolve", "--paths", URL, "oak")).toMatchObject({
      stdout: expect.stringMatching(/^oak-2/),
      stderr: expect.stringContaining("serves a root that is older")
    })
  })
})

describe("a server that fails", () => {
  it("leaves what was fetched, with a warning, and is never taken for an empty repository", async () => {
    const { reeve, resolved, remotes, disk } = await published(FOREST)
    disk.put("/mine/pine/0/package.py", "")
    await resolved("oak")
    remotes.setOffline(URL)
    expect(await reeve("resolve", "--paths", URL, "oak")).toMatchObject({
      status: 0,
      stderr: expect.stringContaining(`warning: ${URL} is out of reach`)
    })
    expect(await reeve("resolve", "--paths", `${URL}:/mine`, "pine")).toMatchObject({
      stdout: "",
      stderr: expect.stringMatching(/error: .*packages\.test.*the shard of pine/)
    })
  })

  it("leaves a family as it was fetched, though a later root was seen, and only until it is back", async () => {
    const { resolved, remotes, release } = await published(FOREST)
    await resolved("oak")
    await release({ "moss-2": "" })
    await resolved("pine")
    remotes.setOffline(URL)
    expect(await resolved("oak")).toBe("moss-1 oak-1")
    remotes.setOffline(URL, false)
    expect(await resolved("oak")).toBe("moss-2 oak-1")
  })

  it.each([1, 2, 3, 4])("is asked again after request %i", async (request) => {
    const { resolved, remotes } = await published(FOREST)
    remotes.failAt(request)
    expect([await resolved("oak"), remotes.fired]).toEqual(["moss-1 oak-1", 1])
  })
})

it("gives the right answer whichever file of its cache is damaged", async () => {
  const { resolved, disk, filesIn } = await published(FOREST)
  await resolved("oak")
  const files = filesIn(`${CACHE}/reeve/remotes-v1`)
  expect(files).toHaveLength(3)
  for (const file of files) {
    disk.put(file, `${disk.text(file).slice(0, -3)}x\n`)
    expect(await resolved("oak")).toBe("moss-1 oak-1")
  }
})

it("gives the right answer or an error, whichever call of the disk fails", async () => {
  const { resolved, faults, disk, filesIn } = await published(FOREST)
  for (let call = 1, fired = 1; fired > 0; call++) {
    for (const file of filesIn(CACHE)) disk.delete(file)
    faults.failAt(call)
    expect(await resolved("oak")).toMatch(/^moss-1 oak-1$|^error: /)
    fired = faults.fired
    faults.failAt(Infinity)
    expect(await resolved("oak")).toBe("moss-1 oak-1")
  }
})

it("keeps credentials out of contexts, caches and messages", async () => {
  const { reeve, disk, filesIn, remotes } = await published(FOREST)
  const secret = `${URL.replace("//", "//ann:s3cret@")}?sig=s3cret`
  const said = [await reeve("env", "--paths", secret, "oak", "-o", "/shot.rxt")]
  expect(disk.text("/shot.rxt")).toContain(URL)
  said.push(await reeve("env", "--paths", secret, "absent"), await reeve("context", "/shot.rxt"))
  remotes.setOffline(URL)
  said.push(await reeve("search", "--paths", secret, "oak"))
  const written = ["/shot.rxt", ...filesIn(CACHE)].map((file) => disk.text(file))
  expect(JSON.stringify([said, written])).not.toContain("s3cret")
})

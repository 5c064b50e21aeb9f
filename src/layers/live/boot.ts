// The program that bin/reeve starts. It runs the bundle with V8's code cache, which saves compiling it every time.
import { readFileSync } from "node:fs"
import { dirname } from "node:path"
import { Script } from "node:vm"
import { cacheFolder } from "./cacheFolder.ts"
import { readCodeCache, writeCodeCache } from "./codeCache.ts"

/** By bundle, and set by the build. V8 checks only the length of a cache's source, so its name must tell builds apart. */
declare const BUILD_HASHES: Readonly<Record<string, string>>

// A launch pays for every byte that it loads, so it has a bundle of its own, and the web server has another.
const command = process.argv.slice(2).find((word) => !/^(?:-v+|--verbose|--debug)$/.test(word))
const usual = command === "ui" || command === "gui" ? "ui" : "all"
const entry = process.argv[2] === "env" ? "env" : usual
const bundle = `${__dirname}/${entry}.cjs`
const cacheName = `code-v2-${BUILD_HASHES[entry]}-${process.version}-${process.arch}.cache`

const usersCache = `${cacheFolder()}/${cacheName}`

// The build leaves a cache beside the bundle. The user has one only where that did not suit the Node or the processor.
const cachedData = readCodeCache(usersCache) ?? readCodeCache(`${__dirname}/${cacheName}`)
const script = new Script(readFileSync(bundle, "latin1"), { filename: bundle, cachedData })
// Effect takes a stack as it loads, for which V8 would go through the whole bundle. Later the proxy agent needs them.
const { stackTraceLimit } = Error
Error.stackTraceLimit = 0
const main: (args: Array<string>, installation: string, launcher?: number) => Promise<number> =
  script.runInThisContext()(require)
Error.stackTraceLimit = stackTraceLimit
const launcher = process.env._REEVE_DESCRIPTOR

main(process.argv.slice(2), dirname(__dirname), launcher ? Number(launcher) : undefined).then((status) => {
  if (!cachedData || script.cachedDataRejected || process.env._REEVE_WARMING)
    writeCodeCache(usersCache, () => script.createCachedData())
  process.exit(status)
})

// Bundles one entry of src/cli/entries as a script that boot.cjs can run with a code cache.
import { readFileSync } from "node:fs"
import { join } from "node:path"
import { fileURLToPath } from "node:url"
import { build } from "esbuild"

export const root = fileURLToPath(new URL("..", import.meta.url))
export const common = { absWorkingDir: root, bundle: true, platform: "node", target: "node20", logLevel: "warning" }

// Too large, or too seldom needed, to read at every start. A script has no import(), so they are loaded with require.
const LOADED_ON_USE = [
  "@viz-js/viz",
  "amqplib",
  "aws4",
  "memjs",
  "nodemailer",
  "yaml",
  "tar",
  "yauzl",
  "https-proxy-agent"
]

const TOP_LEVEL_CLASS = /^(export )?(class ([\w$]+)(?:.* \{\}$|[\s\S]*?^(?:\}|\S.* \{\})$))/gm

/**
 * esbuild keeps a class that extends a call or has computed keys, used or not, and with it all that it refers to.
 * Effect's packages declare that they have no side effects, so theirs are marked as free to drop.
 */
const droppableClasses = {
  name: "droppable-classes",
  setup: (bundler) =>
    bundler.onLoad({ filter: /node_modules\/@?effect\/.*\.js$/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8").replace(
        TOP_LEVEL_CLASS,
        "$1const $3 = /*#__PURE__*/ (() => { $2; return $3 })();"
      )
    }))
}

/** The module that composes the live layers imports them all. A bundle holds only those that it uses. */
const droppableLayers = {
  name: "droppable-layers",
  setup: (bundler) =>
    bundler.onResolve({ filter: /^\.\/[A-Z]\w+\.ts$/ }, ({ path, importer, resolveDir }) =>
      importer.endsWith("/layers/live/machine.ts") ? { path: join(resolveDir, path), sideEffects: false } : undefined
    )
}

/** Schema imports fast-check to make test data, which no command does. */
const withoutFastCheck = {
  name: "without-fast-check",
  setup(bundler) {
    bundler.onResolve({ filter: /^fast-check$/ }, ({ path }) => ({ path, namespace: "empty" }))
    bundler.onLoad({ filter: /./, namespace: "empty" }, () => ({ contents: "export {}" }))
  }
}

/** @effect/cli checks text with effect/Schema. Its forerunner does that alike, and is in the bundle already. */
const oneSchemaLibrary = { "effect/Schema": "@effect/schema/Schema" }

export async function bundleCode(entry) {
  const { outputFiles } = await build({
    ...common,
    entryPoints: [`src/cli/entries/${entry}.ts`],
    format: "iife",
    globalName: "reeve",
    minify: true,
    plugins: [droppableClasses, droppableLayers, withoutFastCheck],
    alias: oneSchemaLibrary,
    write: false,
    // Effect looks at both as it loads, which has Node set up its streams and its performance hooks.
    define: { "process.stdout": "undefined", performance: "undefined" },
    external: LOADED_ON_USE,
    supported: { "dynamic-import": false },
    // boot.cjs evaluates the file as a script, whose value is this function.
    banner: { js: '(function(require){"use strict";' },
    footer: { js: "return reeve.main})" }
  })
  return outputFiles[0].text
}

import * as Effect from "effect/Effect"
import { writeDrawableDot, writeLegendedDot } from "../../../domain/graph/dot.ts"
import type { Graph } from "../../../domain/graph/graph.ts"
import { baseName, joinPath } from "../../../domain/text/path.ts"
import type { FsError } from "../../../services/Fs.ts"
import { Output } from "../../../services/Output.ts"
import { ProcessError } from "../../../services/Process.ts"
import { makeContextFolder } from "../../site/machine/contextFolders.ts"
import { desktopOpener, runChecked } from "../../site/machine/tools.ts"
import { warn } from "../../site/messages.ts"
import type { Services, Site } from "../../site/site.ts"
import { fromWorkingFolder } from "../../support/files/files.ts"
import { replaceFile, replaceFileWith } from "../../support/files/replace.ts"
import { findProgram } from "../../support/programs/programs.ts"

/** A graph, or DOT text. */
type Drawing = Graph | string

const dotOf = (graph: Drawing, write: (graph: Graph) => string) => (typeof graph === "string" ? graph : write(graph))

/** Graphviz as WebAssembly, loaded only now. */
const drawSvg = (graph: Drawing): Effect.Effect<string, ProcessError> =>
  Effect.tryPromise({
    try: async () => {
      const { instance } = await import("@viz-js/viz")
      return (await instance()).renderString(dotOf(graph, writeDrawableDot), { format: "svg" })
    },
    catch: (cause) => new ProcessError({ program: "Graphviz", problem: String(cause), hint: "check the DOT text" })
  })

const drawWithDot = (site: Site, graph: Drawing, format: string, file: string) =>
  Effect.gen(function* () {
    const hint = "name the file .svg or .dot, which need no Graphviz"
    const dot = yield* findProgram("dot")
    if (!dot)
      return yield* new ProcessError({
        program: "dot",
        problem: `${format} needs Graphviz, which is not on PATH`,
        hint
      })
    yield* replaceFileWith(file, (aside) =>
      runChecked(site, [dot, `-T${format}`, "-o", aside], dot, hint, dotOf(graph, writeDrawableDot))
    )
  })

/** The file's extension gives the format; with none, it is `dot_image_format`. */
export const writeGraph = (
  site: Site,
  graph: Drawing,
  path: string,
  wanted?: string
): Effect.Effect<void, FsError | ProcessError, Services> =>
  Effect.gen(function* () {
    const file = yield* fromWorkingFolder(path)
    const format = (wanted ?? /\.(\w+)$/.exec(baseName(file))?.[1] ?? site.settings.dot_image_format).toLowerCase()
    if (format === "dot" || format === "gv") return yield* replaceFile(file, dotOf(graph, writeLegendedDot))
    yield* format === "svg" ? replaceFile(file, yield* drawSvg(graph)) : drawWithDot(site, graph, format, file)
  })

/** Draws the graph into a temporary folder, says where, and opens it if there is a viewer. */
export const showGraph = (site: Site, graph: Drawing): Effect.Effect<void, FsError | ProcessError, Services> =>
  Effect.gen(function* () {
    const folder = yield* makeContextFolder(site)
    const drawAs = (format: string) => {
      const file = joinPath(folder, `graph.${format}`)
      return Effect.as(writeGraph(site, graph, file), file)
    }
    const preferred = (yield* findProgram("dot")) ? site.settings.dot_image_format : "svg"
    const file = yield* Effect.catchTag(drawAs(preferred), "ProcessError", (error) =>
      Effect.andThen(warn(site.settings, error.message), drawAs("svg"))
    )
    yield* (yield* Output).report(`the graph is in ${file}\n`)
    const viewer = site.settings.image_viewer || (yield* desktopOpener(site))
    // The setting is a command line. A viewer that stays open must not hold reeve's pipes.
    if (viewer)
      yield* runChecked(
        site,
        ["/bin/sh", "-c", `${viewer} "$0" >/dev/null 2>&1`, file],
        viewer,
        "check the image_viewer setting"
      )
  })

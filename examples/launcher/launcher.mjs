// A launcher as a pipeline would write it: it takes reeve as an argument, so that a test can give it another.
import { ResolveFailed } from "reeve"

/** What to offer for a show: each tool, with the description of its package. */
export async function menu(reeve, request) {
  const resolution = await reeve.resolve(request)
  const lines = []
  for (const { tool, package: offeredBy } of await reeve.toolsOf(resolution)) {
    const [name] = offeredBy.split("-")
    const { description = "" } = await reeve.attributesOf(resolution, name, { only: ["description"] })
    lines.push(`${tool} (${offeredBy}) ${description}`.trim())
  }
  return lines
}

/** Runs a show's application on a shot, tells the artist each thing as it happens, and gives a status. */
export async function launch(reeve, { show, application, shot }, { tell, signal }) {
  try {
    const resolution = await reeve.resolve([show, application], { signal })
    const program = await reeve.start(resolution, [application, shot], { variables: { SHOT: shot }, signal })
    tell(`started ${application} as process ${program.pid}\n`)
    for await (const text of program.stdout) tell(text)
    const { status, signal: endedBy, stderr } = await program.wait()
    if (status !== 0) tell(`${application} ended with ${endedBy ?? `status ${status}`}\n${stderr}`)
    return status
  } catch (error) {
    tell(`${error.message}\n${adviceFor(error)}\n`)
    return 1
  }
}

function adviceFor(error) {
  if (!(error instanceof ResolveFailed)) return "Try again, or call support."
  const missing = error.reason?.unmatched?.map(({ requirement }) => requirement) ?? []
  return missing.length > 0 ? `Ask the show's supervisor for ${missing.join(", ")}.` : "Tell the show's supervisor."
}

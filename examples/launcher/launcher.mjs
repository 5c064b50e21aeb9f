// A launcher as a pipeline would write it: it takes reeve as an argument, so that a test can give it another.
import { ResolveFailed } from "reeve"

/** Runs a show's application on a shot, and gives what an artist is to be told. */
export async function launch(reeve, { show, application, shot }) {
  try {
    const resolution = await reeve.resolve([show, application])
    const { status, stdout, stderr } = await reeve.run(resolution, [application, shot])
    return status === 0 ? stdout : `${application} ended with status ${status}: ${stderr}`
  } catch (error) {
    const advice = error instanceof ResolveFailed ? "Tell the show's supervisor." : "Try again, or call support."
    return `${error.message}\n${advice}`
  }
}

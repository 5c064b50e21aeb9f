import { world } from "./world.ts"

export const REPO = "https://code.example/studio.git"

/** A world whose reeve home is `/vee`. `ok` runs a command line that must succeed, and gives what it said. */
export const homeWorld = (files = {}, { environment, ...options } = {}) => {
  const made = world(files, { ...options, environment: { VEE: "/vee", ...environment } })
  const run = (line) => made.reeve(...line.split(" "))
  const ok = async (line) => {
    const { status, stdout, stderr } = await run(line)
    if (status !== 0) throw new Error(`${line}\n${stderr}`)
    return stdout + stderr
  }
  /** The message of a command line that must fail. */
  const refused = async (line) => {
    const { status, stderr } = await run(line)
    if (status === 0) throw new Error(`${line} succeeded\n${stderr}`)
    return stderr
  }
  const names = (folder) =>
    [...(made.disk.node(made.disk.real(folder))?.names ?? [])].filter((name) => !name.startsWith(".")).sort()
  return { ...made, ok, refused, names, text: (path) => made.disk.text(path) }
}

import { readdirSync, readFileSync } from "node:fs"
import { ROOT } from "./sandbox.ts"

const inDocs = readdirSync(`${ROOT}/docs`, { recursive: true }).filter((path) => path.endsWith(".md"))

/** Each page's text, by its path in the project. */
export const PAGES = new Map(
  ["README.md", ...inDocs.sort().map((path) => `docs/${path}`)].map((path) => [
    path,
    readFileSync(`${ROOT}/${path}`, "utf8")
  ])
)

// Installs and builds as far as needed, so that `npm start` and `npm test` work in a fresh clone.
import { spawnSync } from "node:child_process"
import { statSync } from "node:fs"

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0
const installed = modified("node_modules/.package-lock.json") >= modified("package-lock.json")
const args = installed ? ["run", "-s", "build"] : ["ci", "--include=dev"]
// `npm run -s` silences the npm below it too, and a first install takes long enough to look like a hang.
console.error(
  installed ? "Building reeve..." : "Installing reeve's dependencies and building it, which takes a minute..."
)
process.exit(spawnSync("npm", args, { stdio: ["ignore", 2, 2] }).status ?? 1)

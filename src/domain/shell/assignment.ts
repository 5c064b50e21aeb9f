// The lines of `exec --export`, which keep VEE's form and so differ from those of a context's script.
import { quoteCsh } from "./csh.ts"

/** Sets a variable to `parts`, with its own earlier value between each two. */
export const assignmentFor = (shell: string, name: string, parts: ReadonlyArray<string>): string => {
  if (shell === "fish")
    return `set -gx ${name} "${parts.map((part) => part.replace(/["$\\]/g, "\\$&")).join(`$${name}""`)}";`
  if (shell.endsWith("csh")) return `setenv ${name} ${parts.map(quoteCsh).join(`"\${${name}}"`)};`
  // zsh reads a colon after a bare name as a modifier.
  const reference = parts.slice(1).some((part) => part !== "") ? `\${${name}}` : `$${name}`
  return `export ${name}="${parts.map((part) => part.replace(/["$`\\]/g, "\\$&")).join(reference)}"`
}

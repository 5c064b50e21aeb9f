// The ways in for Python programs.
import { serve } from "../../api/serve/serve.ts"
import { runPython } from "../../workflows/launching/python/runPython.ts"
import { command } from "../syntax/command.ts"

export const PYTHON_COMMANDS = {
  python: () =>
    command("python", {
      summary: "Run Python with the rez package importable",
      usage: "[ARGUMENT...]",
      passesOn: "tool",
      onlyReads: true,
      run: ({ passedOn }) => runPython(passedOn)
    }),
  serve: () =>
    command("serve", {
      summary: "Answer requests in JSON lines on standard input, as the rez package sends them",
      run: () => serve
    })
}

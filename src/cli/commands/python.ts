// The ways in for Python programs.
import { serve } from "../../api/serve/serve.ts"
import { runPython } from "../../workflows/launching/python/runPython.ts"
import { command } from "../syntax/command.ts"

export const PYTHON_COMMANDS = {
  python: () =>
    command("python", {
      summary: "Run Python with the rez API importable",
      examples: [["reeve python launcher.py", "Run a script that imports rez"]],
      usage: "[ARGUMENT...]",
      passesOn: "tool",
      onlyReads: true,
      run: ({ passedOn }) => runPython(passedOn)
    }),
  serve: () =>
    command("serve", {
      summary: "Answer API requests, as JSON lines on stdin and stdout",
      examples: [["reeve serve < requests.jsonl", "Answer the requests in a file"]],
      run: () => serve
    })
}

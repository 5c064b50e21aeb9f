// Reads the examples of a page of the manual. CONTRIBUTING.md has the notation.

const PARTS = /^<!-- (setup\n[\s\S]*?|not run: .*?)\s*-->$|^( *)(`{3,})(.*)\n([\s\S]*?)^\2\3$/gm

const lineAt = (text, index) => text.slice(0, index).split("\n").length

/** A command goes on after a backslash, and to the end of its here-document. */
const commandsIn = (code, firstLine) => {
  const steps = []
  let terminator = ""
  let goesOn = false
  for (const [i, text] of code.split("\n").slice(0, -1).entries()) {
    const last = steps.at(-1)
    if (terminator || goesOn) last.command += `\n${text}`
    else if (text.startsWith("$ ")) steps.push({ line: firstLine + i, command: text.slice(2), output: "" })
    else {
      if (!last) throw new Error(`line ${firstLine + i}: output comes before any command`)
      last.output += `${text}\n`
      continue
    }
    if (terminator) terminator = text === terminator ? "" : terminator
    else terminator = /(?<!<)<<'?(\w+)'?/.exec(text)?.[1] ?? ""
    goesOn = !terminator && text.endsWith("\\")
  }
  return steps
}

const writing = (file, text) => `mkdir -p "$(dirname ${file})" && cat >${file} <<'END_OF_FILE'\n${text}END_OF_FILE`

/** `steps` are run in order, and one with no `output` may print anything. `unrun` has the lines of unmarked shell blocks. */
export const transcriptOf = (page) => {
  const [steps, unrun] = [[], []]
  let isExcused = false
  for (const { 1: comment, 2: indent, 4: info, 5: indented, index } of page.matchAll(PARTS)) {
    const line = lineAt(page, index)
    if (comment?.startsWith("setup")) steps.push({ line, command: comment.slice("setup".length), isHidden: true })
    if (!comment && !isExcused) {
      const code = indented.replace(new RegExp(`^${indent}`, "gm"), "")
      const file = /\bfile=(\S+)/.exec(info)?.[1]
      if (file) steps.push({ line, command: writing(file, code), output: "" })
      else if (info === "console") steps.push(...commandsIn(code, line + 1))
      else if (/^(?:ba)?sh$/.test(info) || code.startsWith("$ ")) unrun.push(line)
    }
    isExcused = comment?.startsWith("not run") ?? false
  }
  return { steps, unrun, ports: /^<!-- ports: (.*) -->$/m.exec(page)?.[1].split(" ") ?? [] }
}

export const tidied = (output) => output.replace(/[ \t\r]+$/gm, "").replace(/\n*$/, "\n")

/** `...` stands for any text within a line, and alone on a line for any number of lines. */
export const shows = (shown, actual) => {
  const literal = (text) => text.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&")
  const lines = tidied(shown).split("\n").slice(0, -1)
  const pattern = lines.map((line) =>
    line.trim() === "..." ? "(?:.*\n)*?" : `${line.split("...").map(literal).join(".*")}\n`
  )
  return new RegExp(`^${pattern.join("")}$`).test(tidied(actual))
}

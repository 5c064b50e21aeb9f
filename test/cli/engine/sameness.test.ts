// Each line runs with no engine and then through one, and must give the same.
import { expect, it } from "vitest"
import { withRuntime } from "../../support/engine.ts"
import { describeWith } from "../../support/programs.ts"
import { commands, ROOT } from "../../support/sandbox.ts"

const definition = (name, ...lines) => ({
  [`packages/${name}/1/package.py`]: `name = "${name}"\nversion = "1"\ntimestamp = 1700000000\ntools = ["echo"]\n${commands(...lines)}`
})

const FILES = {
  ...definition("plain", 'env.COLOUR = "grün"'),
  ...definition(
    "curious",
    "import os, resource, signal, sys, time",
    "mask = os.umask(0)",
    "print(sorted(os.environ.items()), os.getcwd(), mask, os.nice(0), time.tzname, sys.argv)",
    "print(resource.getrlimit(resource.RLIMIT_NOFILE)[1], signal.getsignal(signal.SIGQUIT), sys.stdout.encoding)"
  ),
  ...definition("noisy", "import sys", 'print("one", flush=True)', 'print("two", file=sys.stderr)', 'info("three")'),
  ...definition("asking", "import os", "env.ANSWER = os.read(0, 3).decode()"),
  ...definition("terminal", "import os", 'open("/dev/tty").close()', "print([os.isatty(each) for each in (0, 1, 2)])"),
  ...definition("crashing", "import os", "os.kill(os.getpid(), 11)"),
  ...definition("leaving", "import os", "os._exit(3)"),
  "packages/wordy/1/package.py": `name = "wordy"\nversion = "1"\ndescription = "é\\\\%s\\x01\\x7f\\0'" * 50000\n`,
  "bin/plain": "#!/bin/sh\necho from a relative PATH\n"
}

const TERMINAL = `/usr/bin/python3 ${ROOT}/test/support/terminal.py`

const SERVED = [
  ["a program's output and status", "reeve env plain -- sh -c 'echo $COLOUR; exit 7'"],
  ["any arguments", `reeve env plain --exact -- printf '<%s>' '' 'a b' $'\\n\\\\\\001' é $'\\xff' "'" | od -c`],
  [
    "the program's variables",
    "A=$'x\\ny' NODE_OPTIONS=--wrong reeve env plain -- env | grep -v -e _FILE= -e STAMP= | sort"
  ],
  ["the program's descriptors", "reeve env plain -- ls /proc/self/fd 3<bin/plain 8<bin/plain 11<bin/plain"],
  ["the program's children", `reeve env noisy -- /usr/bin/python3 -c 'import os; os.wait()' 2>&1 | tail -1`],
  ["the program's signals", "reeve env noisy -- grep SigIgn /proc/self/status"],
  [
    "what Python inherits",
    "f() { :; }; export -f f; cd bin; umask 027; ulimit -n 300; TZ=Asia/Tokyo nice reeve env curious -c :"
  ],
  ["a locale that is not installed", "LC_ALL=xx_YY reeve env plain -c 'echo $COLOUR' 2>/dev/null"],
  ["prints among messages, in a file", "reeve env noisy --rcfile x -c 'echo four' >log 2>&1; cat log"],
  ["input that Python and the program share", "echo abcdef >in; reeve env asking -- sh -c 'echo $ANSWER; cat' <in"],
  ["a terminal", `${TERMINAL} reeve env terminal -c 'echo end' </dev/null`],
  ["colours on a terminal", `${TERMINAL} reeve resolve plain </dev/null | grep -c $'\\033'; echo`],
  ["a worker that crashes", "ulimit -c 0; reeve env crashing -c :"],
  ["a worker that exits", "reeve env leaving -c :"],
  ["a failed resolve", "reeve env plain-2 -c :"],
  ["a wrong option", "reeve env --wrong"],
  ["long and odd output", "reeve search wordy -f {description} | cksum"],
  ["a reader that has had enough", "set -o pipefail; reeve search wordy -f {description} | head -c 5"],
  [
    "a time in the caller's zone",
    "for TZ in Asia/Tokyo America/Lima; do TZ=$TZ reeve search plain -f {release_time}; done"
  ],
  [
    "a saved context and its mode",
    "rm -f a.rxt; umask 077; reeve env plain -o a.rxt; stat -c %a a.rxt; reeve context a.rxt --req"
  ],
  ["a relative PATH", "PATH=bin:$PATH REZ_PARENT_VARIABLES=PATH reeve env plain -- plain"],
  ["a suite's tool", "reeve shims shims >/dev/null; PATH=shims:$PATH s/bin/echo hello"],
  ["completion", "reeve _complete reeve env pl"],
  ["why", "reeve why plain plain"],
  ["an option before the command", "reeve --debug resolve plain --json | grep -c plain"]
]

const BY_ITSELF = [
  ["a context on standard input", "reeve env -i - -c 'echo $COLOUR' <a.rxt"],
  ["a context from a descriptor", "reeve env -i <(cat a.rxt) -c 'echo $COLOUR'"],
  ["a context from a named pipe", "rm -f p; mkfifo p; cat a.rxt >p & reeve env -i p -c 'echo $COLOUR'"],
  ["a full disk", "reeve search >/dev/full"],
  ["closed output", "reeve env plain -c 'echo $COLOUR >&2' >&-"],
  ["a folder that has been removed", "mkdir gone; cd gone; rmdir ../gone; reeve search plain 2>/dev/null"],
  ["a limit on the size of files", "ulimit -f 100000; reeve env plain -c 'echo $COLOUR'"],
  ["a command that writes", "reeve -v cache clean; echo $?"]
]

const compare = (lines) => {
  const { shell, start, status } = withRuntime(FILES)
  shell("reeve env plain -o a.rxt; reeve suite --create s; reeve suite s --add a.rxt -c a")
  const plain = lines.map(([, line]) => shell(line))
  start()
  return lines.map(([title, line], i) => {
    const before = status().served
    expect.soft(shell(line), title).toEqual(plain[i])
    expect.soft(plain[i].stdout + plain[i].stderr, title).not.toBe("")
    return status().served > before ? [] : [title]
  })
}

describeWith(["python3"], "the engine makes no command different", () => {
  it("among those that it runs", () => {
    expect(compare(SERVED).flat()).toEqual([])
  })

  it("and leaves to their callers those that it could not run alike", () => {
    expect(compare(BY_ITSELF).flat()).toEqual(BY_ITSELF.map(([title]) => title))
  })

  it("when many callers come at once", async () => {
    const look = definition("look", "import os", 'env.SEEN = os.environ["SHOT"] + " " + os.path.basename(os.getcwd())')
    const { start, inBackground } = withRuntime(look)
    start()
    const masks = ["022", "077", "002", "027"]
    const callers = Array.from({ length: 12 }, (_, i) =>
      inBackground(`mkdir d${i}; cd d${i}; umask ${masks[i % 4]}; export SHOT=${i}
        reeve env look -- sh -c 'echo $SEEN; stat -c %a $REZ_CONTEXT_FILE'`)
    )
    const outcomes = await Promise.all(callers.map(({ outcome }) => outcome))
    const modes = ["644", "600", "664", "640"]
    expect(outcomes).toEqual(
      callers.map((_, i) => ({ status: 0, stdout: `${i} d${i}\n${modes[i % 4]}\n`, stderr: "" }))
    )
  })
})

// ResolvedContext, and the modules around it.
import { expect, it } from "vitest"
import { describeWith } from "../../support/programs.ts"
import { commands, sandbox } from "../../support/sandbox.ts"

const FILES = {
  "packages/ink/1/package.py": commands("env.TRAIL.append('ink')"),
  "packages/ink/2/package.py": commands("env.TRAIL.append('ink')"),
  "packages/ink/3/package.py": commands("env.TRAIL.append('ink')"),
  "packages/pen/1/package.py": `requires = ["ink<3"]\n${commands("env.TRAIL.append('pen')", "env.PYTHONPATH = '{root}'")}`,
  "packages/pen/1/nib.py": "WIDTH = 3\n"
}

const PRELUDE = `import io, os, subprocess, sys
from rez import exceptions
from rez.resolved_context import ResolvedContext
def context(*request, **options):
    return ResolvedContext(request, add_implicit_packages=False, **options)
`

const linesOf = (code, files = {}) => {
  const { stdout, stderr } = sandbox({ ...FILES, ...files }).reeve(["python", "-u", "-c", PRELUDE + code])
  return (stdout + stderr).trimEnd().split("\n")
}

describeWith(["python3"], "ResolvedContext", () => {
  it("lets callbacks watch a search and stop it, and keeps no stopped search as the answer", () => {
    expect(
      linesOf(`
from rez.solver import SolverCallbackReturn as Return
for action in Return.abort, Return.fail, Return.keep_going:
    made = context("pen", callback=lambda state: (action, "enough"))
    print(made.status.name, made.failure_description)
loaded, text = [], io.StringIO()
context("pen", package_load_callback=lambda package: loaded.append(package.name), verbosity=1, buf=text)
print(sorted(set(loaded)), "ink-2" in text.getvalue())
try:
    context("pen", callback=lambda state: 1 / 0)
except ZeroDivisionError:
    print(context("pen").success, context("pen", time_limit=0, caching=False).status.name)`)
    ).toEqual(["aborted enough", "failed enough", "solved None", "['ink', 'pen'] True", "True aborted"])
  })

  it("is copied, patched and compared, and sees a definition that has changed or gone", () => {
    expect(
      linesOf(`
pen = context("pen")
twin = pen.copy()
twin.append_sys_path = False
print(twin == pen == ResolvedContext.from_dict(pen.to_dict()), pen == context("ink"))
print(["/usr/bin" in each.get_environ()["PATH"].split(":") for each in (pen, twin)])
print(*pen.get_patched_request(["ink-1"], ["pen"]), "|", *pen.get_patched_request(strict=True))
diff = context("ink").get_resolve_diff(context("pen", "ink-1"))
print(*(each.version for each in diff["older_packages"]["ink"]), *(each.name for each in diff["added_packages"]))
context("ink").print_resolve_diff(context("ink-1"))
with open("packages/ink/2/package.py", "w") as file:
    file.write("def commands():\\n    env.TRAIL.append('new')\\n")
print(pen.get_environ()["TRAIL"])
os.remove("packages/ink/2/package.py")
try:
    pen.validate()
except exceptions.ResolvedContextError as error:
    print("ink-2 is no longer" in str(error))`).map((line) => line.replace(/ +/g, " ").trim())
    ).toEqual([
      "True False",
      "[True, False]",
      "ink-1 | ink-2 pen-1",
      "3 2 1 pen",
      "ink-3 ink-1 (-2 versions)",
      "new:pen",
      "True"
    ])
  })

  it("starts shells whose callbacks can read the environment, and applies itself", () => {
    expect(
      linesOf(`
pen = context("pen")
def after(executor):
    executor.env.TRAIL.append("last")
    executor.env.SEEN = executor.getenv("TRAIL") + " " + str(executor.defined("HOME"))
print(pen.execute_shell(command="echo $SEEN; exit 4", block=True, post_actions_callback=after, stdout=subprocess.PIPE,
    parent_environ={}, context_filepath="own.sh", text=True), os.path.exists("own.sh"))
print(pen.execute_shell(stdin=subprocess.PIPE, stdout=subprocess.PIPE).communicate(b"echo $TRAIL")[0])
pen.execute_rex_code("info('from {resolve.ink.version} ' + getenv('REZ_RXT_FILE')[-4:])").wait()
child = pen.execute_shell(command=["sh", "-c", "cat $REZ_RXT_FILE >/dev/null; dirname $REZ_RXT_FILE"], stdout=subprocess.PIPE)
print(open(child.communicate()[0].strip() + b"/started.pid").read() == str(child.pid))
print([each for each in pen.get_actions() if each.args[0] == "TRAIL"])
pen.apply()
import nib
print(os.environ["TRAIL"], nib.WIDTH)`)
    ).toEqual([
      "(4, 'ink:pen:last False\\n', None) True",
      "b'ink:pen\\n'",
      "from 2 .rxt",
      "True",
      "[Appendenv('TRAIL', 'ink'), Appendenv('TRAIL', 'pen')]",
      "ink:pen 3"
    ])
  })

  it("has an executor of its own, and graphs that can be read back, pruned and drawn", () => {
    expect(
      linesOf(`
from rez.rex import RexExecutor, literal
from rez.shells import create_shell
from rez.utils import graph_utils
plain = RexExecutor(parent_environ={"A": "a"}, parent_variables=["A"])
plain.bind("side", "left")
plain.execute_code("env.A.append('{side}'); env.B = '$A'; env.C = literal('$A')")
print(plain.get_output())
shell = RexExecutor(create_shell("sh"))
shell.setenv("D", literal("two $words"))
subprocess.run(["sh", "-c", shell.get_output() + create_shell("sh").join(["echo", "$D", "a  b"])])
dot = context("pen").graph(as_dot=True)
print(graph_utils.write_dot(graph_utils.read_graph_from_string(dot)) == dot, "ink" in graph_utils.prune_graph(dot, "pen"))
print(graph_utils.save_graph(dot, "pen.svg"), "<svg" in open("pen.svg").read())
graph = context("pen").get_dependency_graph()
print([[dict(graph.node_attributes(end))["label"] for end in edge] for edge in graph.edges()])
try:
    graph_utils.save_graph("digraph {", "bad.svg")
except exceptions.RezError as error:
    print(error.code, os.path.exists("bad.svg"))`)
    ).toEqual([
      "{'A': 'a:left', 'B': 'a:left', 'C': '$A'}",
      "two $words a  b",
      "True False",
      "svg True",
      "[['pen-1', 'ink-2']]",
      "program-not-started False"
    ])
  })
})

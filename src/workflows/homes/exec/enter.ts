import * as Effect from "effect/Effect"
import { familyOfMember } from "../../../domain/home/members.ts"
import type { ShellName } from "../../../domain/shell/shell.ts"
import { Host } from "../../../services/Host.ts"
import { print } from "../../../services/Output.ts"
import type { Home } from "../home/home.ts"
import { enterWithPackages } from "./enterWithPackages.ts"
import type { ExecPlan } from "./exec.ts"
import { handOverTo } from "./handOver.ts"

/** Starts the entry's program, or with `exportFor` prints code for that shell. */
export const enterEntry = (home: Home, entry: ExecPlan, exportFor: ShellName | undefined) =>
  Effect.gen(function* () {
    if (entry.members.some((member) => familyOfMember(member))) return yield* enterWithPackages(home, entry, exportFor)
    const runtime = entry.runtimeOver((yield* Host).environment)
    yield* exportFor ? print(runtime.exported(exportFor)) : handOverTo(entry.argv, runtime.changes())
  })

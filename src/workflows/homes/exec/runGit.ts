import * as Effect from "effect/Effect"
import { isShared, umaskIn } from "../../../domain/home/modes.ts"
import { liesIn } from "../../../domain/text/path.ts"
import { statOf } from "../../support/files/files.ts"
import { type Home, inHome } from "../home/home.ts"
import { handOverTo } from "./handOver.ts"

/** In a shared home's own repository, git takes the home's umask, and does not mind which user made it. */
export const handOverToGit = (home: Home, folder: string, words: ReadonlyArray<string>) =>
  Effect.gen(function* () {
    const stat = liesIn(folder, inHome(home, "repos")) ? yield* statOf(home.root) : undefined
    if (!stat || !isShared(stat.mode)) return yield* handOverTo(["git", "-C", folder, ...words])
    const shell = ["/bin/sh", "-c", `umask 0${umaskIn(stat.mode, 0).toString(8)} && exec git "$@"`, "git"]
    yield* handOverTo([...shell, "-C", folder, `--git-dir=${folder}/.git`, `--work-tree=${folder}`, ...words])
  })

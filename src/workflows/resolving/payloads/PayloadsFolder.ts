// Who may read and change fetched payloads. A folder that the settings name says so with its own mode.
import * as Effect from "effect/Effect"
import type { Settings } from "../../../domain/config/table.ts"
import { Refusal } from "../../../domain/errors/errors.ts"
import { isRemote } from "../../../domain/remote/address.ts"
import { idOf, PAYLOADS } from "../../../domain/remote/fetched.ts"
import { baseName, joinPath, parentFolder } from "../../../domain/text/path.ts"
import { Fs, type FsError, type Stat } from "../../../services/Fs.ts"
import { Host } from "../../../services/Host.ts"
import { exists, linkTargetOf, statIfAny, statOf } from "../../support/files/files.ts"
import { SETGID, setModeOfNew, takeAfter } from "../../support/files/replace.ts"
import { holderFor, holding } from "../../support/locks/holding.ts"

const requireOwn = (top: string) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const { userId } = yield* Host
    yield* fs.makeFolder(top)
    const { owner = userId, mode = 0 } = (yield* statOf(top)) ?? {}
    if ((userId !== undefined && owner !== userId) || (yield* linkTargetOf(top)) !== undefined)
      return yield* new Refusal({
        code: "unsafe-folder",
        problem: `${top} is not a folder of this user's own`,
        hint: "name another folder in remote_payloads_path"
      })
    if (mode & 0o077) yield* setModeOfNew(top, 0o700)
  })

export class PayloadsFolder {
  private constructor(
    readonly top: string,
    /** The folder whose group and mode all below it take, if it is open to others. */
    private readonly model: Stat | undefined
  ) {}

  static open(settings: Settings, top: string): Effect.Effect<PayloadsFolder, FsError | Refusal, Fs | Host> {
    if (isRemote(settings.remote_payloads_path ?? ""))
      return new Refusal({ code: "invalid-value", problem: "remote_payloads_path is a URL", hint: "name a folder" })
    if (baseName(top) !== PAYLOADS) return Effect.as(requireOwn(top), new PayloadsFolder(top, undefined))
    if (!settings.remote_payloads_path) return Effect.succeed(new PayloadsFolder(top, undefined))
    return Effect.map(statIfAny(parentFolder(top)), (stat) => {
      return new PayloadsFolder(top, stat && stat.mode & 0o077 ? stat : undefined)
    })
  }

  /** With its parents. */
  make(path: string): Effect.Effect<void, FsError, Fs> {
    const { model, top } = this
    return Effect.gen(this, function* () {
      const fs = yield* Fs
      if (!model) return yield* fs.makeFolder(path)
      if (yield* exists(path)) return
      if (path !== top) yield* this.make(parentFolder(path))
      yield* fs.makeFolder(path)
      // It fails where another user has just made the folder.
      yield* Effect.ignore(takeAfter(path, model, model.mode | 0o700 | (model.mode & 0o020 ? SETGID : 0)))
    })
  }

  /** The mode of a small file, where the umask must not decide it. */
  get fileMode(): number | undefined {
    return this.model && (this.model.mode & 0o066) | 0o600
  }

  /** Lets the folder's other users read all that is below `path`, and remove it if they may write here. */
  share(path: string): Effect.Effect<void, FsError, Fs> {
    const others = (this.model?.mode ?? 0) & 0o077
    return Effect.gen(function* () {
      if (others === 0) return
      for (const entry of yield* (yield* Fs).walk(path)) {
        const ofFile = entry.mode & 0o100 ? 0o055 : 0o044
        const mode = entry.mode | (others & (entry.kind === "folder" ? 0o077 : ofFile))
        if (entry.kind !== "link" && mode !== entry.mode) yield* setModeOfNew(joinPath(path, entry.path), mode)
      }
    })
  }

  /** Whoever changes a package's folder holds its lock. */
  locking<A, E, R>(folder: string, work: Effect.Effect<A, E, R>, seconds?: number) {
    return Effect.gen(this, function* () {
      const locks = joinPath(this.top, ".locks")
      yield* this.make(locks)
      const holder = yield* holderFor("fetch")
      return yield* holding({ path: joinPath(locks, idOf(folder)), what: folder, holder, seconds, quietly: true })(work)
    })
  }
}

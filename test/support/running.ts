import { spawnSync } from "node:child_process"

/** A container may have nobody to reap an orphan, so a zombie counts as ended. */
export const isRunning = (pid) => /^\s*[^Z\s]/.test(spawnSync("ps", ["-o", "stat=", "-p", `${pid}`]).stdout.toString())

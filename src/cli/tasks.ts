// The headings of `reeve --help`, with the daily commands first.
import type { Commands } from "./syntax/command.ts"

/** A first word, such as `repo`, places all of its subcommands that are not named. */
const TASKS: Readonly<Record<string, string>> = {
  "Everyday commands": "env, resolve, context, why, search, view, status, ui, help",
  "Build and release packages": "build, test, release, bind, pip",
  "Inspect packages": "depends, plugins, diff, check, impact, interpret, yaml2py",
  "Share environments": "suite, bundle",
  "Manage package repositories": "cp, mv, pkg-ignore, rm",
  "Publish and use remote repositories": "remote keygen, remote publish, remote fetch, remote prune",
  "Use a team's manifest": "init, update, upgrade, exec, rollback, list",
  "Change a team's manifest": "repo status, add, edit, lock, commit, push, git",
  "Work on a manifest's sources": "develop",
  "Manage environment repositories": "repo",
  "Install and link sources directly": "install, link, unlink, relocate, repackage, brew",
  "Maintain the home ($VEE)": "doctor, gc, home",
  "Set up reeve": "config, complete, shims",
  "Make launches faster": "engine, cache, pkg-cache, memcache, benchmark",
  "Write scripts": "python, serve"
}

/** The commands in the order of their tasks, each knowing its own. Only hidden commands have none. */
export const byTask = <Extra>(commands: Commands<Extra>): Commands<Extra> => {
  const places = Object.entries(TASKS).flatMap(([task, names]) => names.split(", ").map((name) => ({ name, task })))
  const order = places.map(({ name }) => name)
  const placed = Object.entries(commands).map(([name, make]) => {
    const place = order.indexOf(order.includes(name) ? name : name.replace(/ .*/, ""))
    return { name, make, place }
  })
  return Object.fromEntries(
    placed
      .sort((a, b) => a.place - b.place)
      .map(({ name, make, place }) => [name, () => Object.assign(make(), { task: places[place]?.task })])
  )
}

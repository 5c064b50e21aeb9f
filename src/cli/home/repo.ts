import * as Effect from "effect/Effect"
import { withoutSecrets } from "../../domain/text/credentials.ts"
import { Git } from "../../services/Git.ts"
import { printLines } from "../../services/Output.ts"
import { upgradeRepo } from "../../workflows/homes/environments/upgrade.ts"
import { prepareHome } from "../../workflows/homes/home/home.ts"
import {
  addRepo,
  cloneRepo,
  forgetRepo,
  initRepo,
  listRepos,
  selectRepos,
  setRepo
} from "../../workflows/homes/manifestRepos/repos.ts"
import { forEachRepo, updateRepo } from "../../workflows/homes/manifestRepos/update.ts"
import { say } from "../../workflows/site/messages.ts"
import * as argument from "../syntax/argument.ts"
import * as option from "../syntax/option.ts"
import { type HomeCommands, homeCommand } from "./command.ts"
import { PLAN_OPTIONS } from "./link.ts"

const SETTINGS = {
  isDefault: option.flag("--default", "Make it the default repository"),
  remote: option.text("--remote REMOTE", "The git remote to follow"),
  branch: option.text("--branch BRANCH", "The git branch to follow")
}

const SELECTION = {
  all: option.flag("--all", "Take every repository"),
  names: option.each("-r --repo REPO", "Take this repository in place of the default")
}

const ONE_NAME = { usage: "NAME", args: { name: argument.required } }

export const REPO_COMMANDS: HomeCommands = {
  init: () =>
    homeCommand("init", {
      summary: "Make the home, and clone a first environment repository if one is given",
      usage: "[URL [NAME]]",
      args: { url: argument.optional, name: argument.optional },
      run: (home, { args: { url, name } }) =>
        Effect.all([
          prepareHome(home),
          say(`the home is ${home.root}`),
          url ? cloneRepo(home, url, name, {}) : Effect.void
        ])
    }),
  update: () =>
    homeCommand("update", {
      summary: "Bring environment repositories up to their remotes",
      options: { ...SELECTION, force: option.flag("--force", "Discard local changes and commits") },
      run: (home, { options }) =>
        Effect.flatMap(selectRepos(home, options), (repos) =>
          forEachRepo(repos, (repo) => updateRepo(home, repo, options.force))
        )
    }),
  upgrade: () =>
    homeCommand("upgrade", {
      summary: "Install and link a repository's manifest, and switch its branch's environment to the result",
      usage: "[NAME...]",
      args: { words: argument.any },
      options: {
        ...SELECTION,
        update: option.flag("-u --update", "Update first"),
        allowDirty: option.flag("--dirty", "Use a repository that has changes"),
        force: option.flag("--relink", "Link again what is linked"),
        reinstall: option.flag("--reinstall", "Build again what is installed"),
        noDependencies: option.flag("--no-deps", "Leave dependencies alone"),
        despiteFailures: option.flag("-f --force-branch-link", "Switch even if some packages fail"),
        ...PLAN_OPTIONS
      },
      run: (home, { options, args: { words } }) =>
        Effect.flatMap(selectRepos(home, options), (repos) =>
          forEachRepo(repos, (repo) =>
            Effect.andThen(
              options.update ? updateRepo(home, repo, false) : Effect.void,
              upgradeRepo(home, repo, { ...options, names: words })
            )
          )
        )
    }),
  "repo init": () =>
    homeCommand("repo init", {
      summary: "Make an empty environment repository",
      usage: "[NAME]",
      args: { name: argument.optional },
      options: SETTINGS,
      run: (home, { options, args: { name } }) => initRepo(home, name, options)
    }),
  "repo add": () =>
    homeCommand("repo add", {
      summary: "Use a checkout that is elsewhere as an environment repository",
      usage: "PATH [NAME]",
      args: { path: argument.required, name: argument.optional },
      options: SETTINGS,
      run: (home, { options, args: { path, name } }) => addRepo(home, path, name, options)
    }),
  "repo clone": () =>
    homeCommand("repo clone", {
      summary: "Clone an environment repository",
      usage: "URL [NAME]",
      args: { url: argument.required, name: argument.optional },
      options: SETTINGS,
      run: (home, { options, args: { url, name } }) => cloneRepo(home, url, name, options)
    }),
  "repo set": () =>
    homeCommand("repo set", {
      summary: "Change what a repository follows, or make it the default",
      ...ONE_NAME,
      options: { ...SETTINGS, url: option.text("--url URL", "The remote's URL") },
      run: (home, { options, args: { name } }) => setRepo(home, name, options)
    }),
  "repo delete": () =>
    homeCommand("repo delete", {
      summary: "Forget a repository, and leave its files",
      ...ONE_NAME,
      run: (home, { args: { name } }) => forgetRepo(home, name)
    }),
  "repo list": () =>
    homeCommand("repo list", {
      summary: "List the repositories; -v adds their URLs and folders",
      run: (home) =>
        Effect.gen(function* () {
          for (const { name, remote, branch, isDefault, folder } of yield* listRepos(home)) {
            const more = home.verbose ? [(yield* (yield* Git).remotes(folder)).get(remote) ?? "-", folder] : []
            yield* printLines([
              withoutSecrets([name, `${remote}/${branch}`, ...more, ...(isDefault ? ["--default"] : [])].join(" "))
            ])
          }
        })
    })
}

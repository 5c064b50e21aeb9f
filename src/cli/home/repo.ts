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
  all: option.flag("--all", "Use every environment repository"),
  names: option.each("-r --repo REPO", "Use this repository instead of the default")
}

const ONE_NAME = { usage: "NAME", args: { name: argument.required } }

export const REPO_COMMANDS: HomeCommands = {
  init: () =>
    homeCommand("init", {
      summary: "Create the home ($VEE), and optionally clone an environment repository",
      examples: [["reeve init https://git.example/team.git", "Join a team that has a manifest"]],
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
      summary: "Pull the latest commits of environment repositories",
      examples: [["reeve update", "Get the team's latest manifest, ready for upgrade"]],
      options: { ...SELECTION, force: option.flag("--force", "Discard local changes and commits") },
      run: (home, { options }) =>
        Effect.flatMap(selectRepos(home, options), (repos) =>
          forEachRepo(repos, (repo) => updateRepo(home, repo, options.force))
        )
    }),
  upgrade: () =>
    homeCommand("upgrade", {
      summary: "Install what a manifest lists, and switch its environment to the result",
      examples: [["reeve upgrade --update", "Get the team's latest manifest and install it"]],
      usage: "[NAME...]",
      args: { words: argument.any },
      options: {
        ...SELECTION,
        update: option.flag("-u --update", "Pull the repository's latest commits first"),
        allowDirty: option.flag("--dirty", "Allow a repository with uncommitted changes"),
        force: option.flag("--relink", "Relink sources that are already linked"),
        reinstall: option.flag("--reinstall", "Rebuild sources that are already installed"),
        noDependencies: option.flag("--no-deps", "Do not install or link dependencies"),
        despiteFailures: option.flag("-f --force-branch-link", "Switch the environment even if some packages fail"),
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
      summary: "Create an empty environment repository",
      examples: [["reeve repo init team", "Start a manifest in a new repository named team"]],
      usage: "[NAME]",
      args: { name: argument.optional },
      options: SETTINGS,
      run: (home, { options, args: { name } }) => initRepo(home, name, options)
    }),
  "repo add": () =>
    homeCommand("repo add", {
      summary: "Register an existing git checkout as an environment repository",
      examples: [["reeve repo add ~/src/team team", "Register it under the name team"]],
      usage: "PATH [NAME]",
      args: { path: argument.required, name: argument.optional },
      options: SETTINGS,
      run: (home, { options, args: { path, name } }) => addRepo(home, path, name, options)
    }),
  "repo clone": () =>
    homeCommand("repo clone", {
      summary: "Clone an environment repository",
      examples: [["reeve repo clone --default https://git.example/team.git team", "Clone it, and make it the default"]],
      usage: "URL [NAME]",
      args: { url: argument.required, name: argument.optional },
      options: SETTINGS,
      run: (home, { options, args: { url, name } }) => cloneRepo(home, url, name, options)
    }),
  "repo set": () =>
    homeCommand("repo set", {
      summary: "Change a repository's remote or branch, or make it the default",
      examples: [["reeve repo set team --branch testing", "Follow another branch"]],
      ...ONE_NAME,
      options: { ...SETTINGS, url: option.text("--url URL", "The remote's URL") },
      run: (home, { options, args: { name } }) => setRepo(home, name, options)
    }),
  "repo delete": () =>
    homeCommand("repo delete", {
      summary: "Unregister an environment repository, and leave its files",
      examples: [["reeve repo delete team", "Unregister the repository named team"]],
      ...ONE_NAME,
      run: (home, { args: { name } }) => forgetRepo(home, name)
    }),
  "repo list": () =>
    homeCommand("repo list", {
      summary: "List the environment repositories",
      examples: [["reeve repo list -v", "List them with their URLs and directories"]],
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

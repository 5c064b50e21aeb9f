import { ROOT, sandbox } from "./sandbox.ts"

export const GIT_IDENTITY = "[user]\nname = artist\nemail = artist@example.com\n[init]\ndefaultBranch = master\n"

/** A pushed checkout of `loom-1` in `src`. `sh` runs there, and gives all that was printed. */
export const releasable = (settings = {}) => {
  const box = sandbox({
    ".gitconfig": GIT_IDENTITY,
    ".rezconfig": JSON.stringify({ release_packages_path: "~/site", packages_path: ["~/site"], ...settings }),
    "site/.keep": "",
    "src/package.py": 'name = "loom"\nversion = "1"\nbuild_command = False\n'
  })
  const sh = (script) =>
    box.run("bash", ["-c", `exec 2>&1; cd src; ${script}`], { env: { PATH: `${ROOT}/bin:${box.env.PATH}` } }).stdout
  sh(
    "git init -q --bare ../remote; git init -q; git add .; git commit -qm first; git remote add origin ~/remote; git push -qu origin master"
  )
  return { ...box, sh }
}

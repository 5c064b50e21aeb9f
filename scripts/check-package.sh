#!/usr/bin/env bash
# Packs the checkout and its last commit, installs each outside the checkout, and runs them. It needs the registry.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'chmod -R u+w "$scratch"; rm -rf "$scratch"' EXIT
chmod 755 "$scratch"
cd "$scratch"
cp -r "$root/examples" "$root/scripts/check-page.mjs" .
cp "$(command -v node)" node

# As root, permissions would stop nothing.
as_a_user() {
  local change=()
  [[ $EUID != 0 ]] || change=(setpriv --reuid 65534 --regid 65534 --clear-groups)
  "${change[@]}" env -i HOME="$scratch/no-home" PATH="$scratch:/usr/bin:/bin" REZ_PACKAGES_PATH="$scratch/examples/studio" "$@"
}

for source in "$root" "git+file://$root"; do
  mkdir trial
  cd trial
  npm pack --silent "$source" >/dev/null
  npm install --silent --global --prefix "$PWD/global" ./reeve-*.tgz
  echo '{"type": "module"}' >package.json
  npm install --silent ./reeve-*.tgz
  cp ../examples/launcher/* .
  cat >typed.ts <<'CODE'
import { Effect } from "effect"
import { createReeve, type Failure, type HomeServices, install, type Resolution } from "reeve"
import { studio } from "reeve/harness"
export const both: Array<Resolution> = [await createReeve().resolve([]), await studio().reeve.resolve([])]
export const loose: Effect.Effect<unknown, Failure, HomeServices> = install([])
export const caught = Effect.catchTag(install([]), "InstallFailed", ({ failures }) => Effect.succeed(failures))
// @ts-expect-error A request is a list.
await createReeve().resolve("maya")
CODE
  "$root/node_modules/.bin/tsc" --noEmit --strict --skipLibCheck --module nodenext --target es2022 typed.ts
  chmod -R a+rX,a-w .
  for reeve in global/bin/reeve node_modules/.bin/reeve; do
    as_a_user "$reeve" env filters -- rez env sketch -- sketch | grep "is running"
  done
  as_a_user node ../check-page.mjs global/bin/reeve
  as_a_user node main.mjs canvas sketch sh010 | grep "is running"
  as_a_user node --test launcher.test.mjs >/dev/null
  cd ..
  chmod -R u+w trial
  rm -r trial
done

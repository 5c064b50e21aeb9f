#!/usr/bin/env bash
# Runs the tests of the launcher, of signals and of locks on later versions of Node, and as two users who share a group.
# It needs the registry, and root for the users.
set -euo pipefail
cd "$(dirname "$0")/.."
tests=(test/cli/{launcher,signals,sharedLocks}.test.ts test/layers/{Lock,lockForms}.test.ts)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
chmod 755 "$scratch"

# A copy, since a build belongs to one Node, and other users may be unable to reach this checkout or its Node.
mkdir "$scratch/reeve"
cp -a bin examples node_modules runtime scripts src test package.json tsconfig.json vitest.config.ts "$scratch/reeve"
cd "$scratch/reeve"

# The rmSync of 24.11 leaves a link that leads nowhere.
for version in 22.23.3 24.11.1; do
  npm install --silent --no-save --prefix "$scratch/$version" "node@$version"
  node=$scratch/$version/node_modules/node/bin/node
  "$node" scripts/build.mjs
  "$node" node_modules/vitest/vitest.mjs run "${tests[@]}"
done

if ((EUID != 0)); then
  echo "Only root can run the tests as other users."
  exit 0
fi
cp "$(command -v node)" "$scratch/node"
"$scratch/node" scripts/build.mjs
chmod -R a+rX "$scratch"
install -d -m 2775 -g 7000 "$scratch/shared"
for user in 7001:002 7002:077; do
  (
    umask "${user#*:}"
    setpriv --reuid "${user%:*}" --regid "${user%:*}" --groups 7000 \
      env -i HOME="$scratch/shared" TMPDIR="$scratch/shared" PATH="$scratch:/usr/bin:/bin" \
      node node_modules/vitest/vitest.mjs run --configLoader runner --no-cache "${tests[@]}"
  )
done

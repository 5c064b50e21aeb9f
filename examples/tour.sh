#!/usr/bin/env bash
# A resolve, a conflict and a linked environment, on the example studio.
cd "$(dirname "$0")/.." || exit
export REZ_PACKAGES_PATH=examples/studio

show() {
  printf '\n$ reeve %s\n' "$*"
  bin/reeve "$@" 2>&1
}

show resolve sketch || exit
show resolve sketch render
show env sketch -- printenv PYTHONPATH || exit
show env sketch --link -- printenv PYTHONPATH || exit
show env sketch --link -- sketch

import { setTimeout as sleep } from "node:timers/promises"
import { expect, it } from "vitest"
import { startMemcached } from "../support/memcached.ts"
import { describeWith } from "../support/programs.ts"
import { workstation } from "../support/workstation.ts"

const FROM_CACHE = "reeve env ink -o - | grep -o 'from_cache.*'"

describeWith(["memcached"], "with real servers", () => {
  it("a file is trusted only once it has settled, and then another machine gets the resolve, until a flush", async () => {
    const { uri } = await startMemcached()
    const { out } = workstation({ "site/ink/1/package.py": "" })
    const environment = { REZ_MEMCACHED_URI: uri, REZ_PACKAGES_PATH: "site" }
    const elsewhere = `XDG_CACHE_HOME=$(mktemp -d) ${FROM_CACHE}`
    expect(
      await out("touch site/ink/1/package.py; REZ_DEBUG_RESOLVE_MEMCACHE=1 reeve resolve ink 2>&1", environment)
    ).toContain("has just changed")
    await sleep(2100)
    expect(await out(`${elsewhere}; ${elsewhere}; reeve memcache --flush; ${elsewhere}`, environment)).toBe(
      'from_cache": false,\nfrom_cache": true,\nfrom_cache": false,'
    )
    expect(await out("reeve memcache; reeve memcache --stats | grep get_hits", environment)).toMatch(
      /^CACHE SERVER .* USED\n-.*\n127\S+ +\d+ seconds? +[1-9].*64 Mb .*\n +get_hits: '\d+'$/
    )
    expect(
      await out(
        "reeve memcache --poll --interval 0.05 >lines & until [ $(wc -l <lines) -ge 3 ]; do sleep 0.05; done; pkill -P $!; head -3 lines",
        environment
      )
    ).toMatch(/^SERVER .*(\n127\S+( +[\d.]+){5}){2}$/)
  })
})

it("a payload is copied by a process that outlives the launch, and is then labelled", async () => {
  const { out } = workstation({ "site/ink/1/package.py": "cachable = True", "site/ink/1/private/a": "" })
  const script = `mkdir cache; chmod 750 site/ink/1/private; (umask 077; reeve env ink -- printenv REZ_INK_ROOT)
    until reeve pkg-cache 2>&1 | grep -q ^cached; do sleep 0.05; done; reeve env ink -c 'stat -c %a $REZ_INK_ROOT/private; rez context | tail -1'`
  const environment = {
    REZ_PACKAGES_PATH: "site",
    REZ_CACHE_PACKAGES_PATH: "cache",
    REZ_PACKAGE_CACHE_SAME_DEVICE: "1"
  }
  expect(await out(script, environment)).toMatch(
    /^~\/site\/ink\/1\n750\nink-1 +~\/cache\/ink\/1\/\w{4}\/a +\(cached\)$/
  )
})

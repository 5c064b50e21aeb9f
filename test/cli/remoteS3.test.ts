import { expect, it, onTestFinished } from "vitest"
import { describeWith } from "../support/programs.ts"
import { commands } from "../support/sandbox.ts"
import { startSeaweedfs, WEED } from "../support/seaweedfs.ts"
import { openBucket } from "../support/store.ts"
import { workstation } from "../support/workstation.ts"

const tool = (repository, name, says) => ({
  [`${repository}/${name}/1/package.py`]: `name = "${name}"\nversion = "1"\n${commands('env.PATH.append("{root}")')}`,
  [`${repository}/${name}/1/${name}`]: `#!/bin/sh\necho ${says}\n`
})

describeWith([WEED], "a real S3 bucket", () => {
  it("takes two publishers at once, is launched from and pruned, and is not needed for a second launch", async () => {
    const { environment, stop } = await startSeaweedfs()
    onTestFinished(stop)
    const { sh, out } = workstation({
      ...tool("north", "paint", "painted"),
      ...tool("south", "grade", "graded"),
      ...tool("south", "spare", "unused"),
      ...tool("later", "paint", "repainted")
    })
    const address = "s3://studio/show/packages"
    const key = await out("reeve remote keygen key")
    const variables = { ...environment, REZ_REMOTE_TRUSTED_KEYS: key, REZ_PACKAGES_PATH: address }
    const publish = (from) => out(`reeve remote publish --key key --paths ${from} ${address}`, variables)
    const launch = "reeve env --ni paint grade -c 'paint; grade'"

    await Promise.all([publish("north"), publish("south")])
    expect(await out(launch, variables)).toBe("painted\ngraded")

    await publish("later")
    const payloads = () => openBucket(address, environment).list("payloads/")
    expect(await payloads()).toHaveLength(4)
    await out(`reeve remote prune --days 0 ${address}`, variables)
    expect(await payloads()).toHaveLength(3)
    expect(await out(`rm -rf .cache; ${launch}; reeve env --ni paint --output saved.rxt`, variables)).toBe(
      "repainted\ngraded"
    )

    const elsewhere = await sh("reeve env --ni paint -c paint", { ...variables, REZ_PACKAGES_PATH: "s3://studio/shw" })
    expect(elsewhere).toMatchObject({ status: 1, stderr: expect.stringContaining("no remote repository here") })
    expect((await sh(`grep -rlF '${environment.AWS_SECRET_ACCESS_KEY}' .`)).stdout).toBe("")

    await stop()
    const [fetched, never] = [await sh(launch, variables), await sh("reeve env --ni spare -c spare", variables)]
    expect(fetched).toMatchObject({ stdout: "repainted\ngraded\n", stderr: expect.stringContaining("out of reach") })
    expect([never.status > 0, never.stderr.match(/^error: .*/m)[0]]).toEqual([true, expect.stringContaining(address)])
  })
})

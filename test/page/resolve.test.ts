import { existsSync, readFileSync } from "node:fs"
import { expect, it } from "vitest"
import { until } from "../support/engine.ts"
import { describeWith } from "../support/programs.ts"
import { expectTexts, HANGING, studioBox, withChromium } from "../support/ui.ts"

const isRunning = (pid) => {
  try {
    return process.kill(pid, 0)
  } catch {
    return false
  }
}

describeWith(["chromium", "python3"], "resolving in the page", () => {
  const open = withChromium()

  it("completes and resolves as one types, and says why, by keyboard alone", async () => {
    const { page, request, expectAddress } = await open("/resolve")
    await expectTexts(page.locator("h2"), ["Try a request"])
    await page.keyboard.type("ske")
    await expectTexts(page.getByRole("option").filter({ hasText: "sketch" }), ["sketch", "sketch-1.0"])
    await page.keyboard.press("Tab")
    await page.keyboard.type(" canvas-")
    await expectTexts(page.getByRole("listbox").getByRole("option"), ["canvas-2.1.0", "canvas-1.4.0"])
    for (const key of ["ArrowDown", "ArrowDown", "Enter"]) await page.keyboard.press(key)
    await expect.poll(() => request.inputValue()).toBe("sketch canvas-1.4.0")
    await expectTexts(page.locator("tbody tr"), [
      "canvas 1.4.0 requested 2.1.0 ruled out by canvas-1.4.0 from the request and 2 more",
      "brushes 3.2 [canvas-1] required by sketch-1.0 up to date",
      "sketch 1.0 requested up to date"
    ])
    while (!(await page.evaluate(() => document.activeElement.matches("a.row")))) await page.keyboard.press("Tab")
    for (const key of ["ArrowDown", "Enter"]) await page.keyboard.press(key)
    const why = ["brushes-3.2 is needed by: sketch-1.0, which requires brushes-3+ no newer version exists"]
    await expectTexts(page.locator("aside pre"), why)
    await expectAddress("/resolve?request=sketch+canvas-1.4.0&focus=brushes")
    await page.reload()
    await expectTexts(page.locator("aside pre"), why)
  })

  it("leaves out a name while it is being completed, and not after", async () => {
    const { page } = await open("/resolve")
    await page.getByRole("combobox").pressSequentially("render fil")
    await page.getByRole("option", { name: "filters", exact: true }).waitFor()
    await expectTexts(page.getByRole("status"), ["Resolved 2 packages"])
    await page.keyboard.press("Escape")
    await expectTexts(page.getByRole("alert"), [expect.stringContaining("there is no package called fil")])
  })

  it("names the package that set each entry of a variable", async () => {
    const { page } = await open("/resolve?request=sketch+filters&tab=variables")
    await page.getByLabel("Filter variables").fill("plugin_path")
    await expectTexts(page.locator("tbody tr"), [
      expect.stringMatching(/^CANVAS_PLUGIN_PATH .*1.4.0\/plugins canvas-1.4.0 append$/),
      expect.stringMatching(/canvas-1 brushes-3.2 append$/)
    ])
    await page.getByLabel("Filter variables").fill("filters-0.9")
    await expectTexts(page.locator("tbody tr"), ["FILTERS_MODE legacy filters-0.9 set"])
  })

  it("explains and draws a failure, applies its hint, and goes back", async () => {
    const { page, click, request } = await open("/resolve?request=sketch+render")
    await expectTexts(page.getByRole("alert"), [expect.stringContaining("but canvas-1 conflicts with canvas-2")])
    await expectTexts(page.locator(".legend li:last-child"), ["↔ cannot both be satisfied"])
    expect(await page.locator(".node.request").allTextContents()).toEqual(["sketch", "render"])
    await click("button", "Apply hint")
    await expectTexts(page.getByRole("status"), ["Resolved 3 packages"])
    expect(await request.inputValue()).toBe("sketch")
    await page.goBack()
    await expectTexts(page.locator("h2"), ["sketch and render cannot be resolved together"])
  })

  it("pans, zooms and focuses a graph, which leaves out requests that touch nothing", async () => {
    const { page, click, expectAddress } = await open(
      "/resolve?request=sketch+filters+~render-5&tab=graph&detail=requirements"
    )
    const nodes = (kind) => expect.poll(() => page.locator(`.node.${kind}`).allTextContents(), { timeout: 20_000 })
    await nodes("request").toEqual(["sketch", "filters"])
    const camera = async () => (await page.locator(".camera").getAttribute("transform")).match(/-?[\d.]+/g).map(Number)
    const [x, y, scale] = await camera()
    const { x: left, y: top } = await page.getByRole("application").boundingBox()
    await page.mouse.move(left + 10, top + 10)
    await page.mouse.down()
    await page.mouse.move(left + 110, top + 40)
    await page.mouse.up()
    await page.keyboard.press("ArrowDown")
    await expect.poll(camera).toEqual([expect.closeTo(x + 100), expect.closeTo(y + 30 - 60), scale])
    await page.mouse.wheel(0, 200)
    await expect.poll(async () => (await camera())[2]).toBeLessThan(scale)
    await click("button", "Fit")
    await expect.poll(camera).toEqual([x, y, scale])
    await page.locator(".node.package[data-family=filters]").click()
    await nodes("package").toEqual(["canvas-1.4.0[]", "filters-0.9[]"])
    await page.getByLabel("Show requests and requirements").uncheck()
    await page.getByLabel("Focus on").selectOption("brushes")
    await nodes("package").toEqual(["canvas-1.4.0", "brushes-3.2", "sketch-1.0"])
    await expectAddress("/resolve?request=sketch+filters+%7Erender-5&tab=graph&detail=packages&focus=brushes")
  })

  it("copies a command that is quoted for the shell, and downloads a context that reeve can enter", async () => {
    const { page, click, box } = await open(
      `/resolve?${new URLSearchParams({ request: "canvas<2 !render", time: "-1d" })}`
    )
    await click("button", "Copy command")
    await page.getByRole("button", { name: "Copied" }).waitFor()
    expect(await page.evaluate(() => navigator.clipboard.readText())).toBe("reeve env 'canvas<2' '!render' --time=-1d")
    const [download] = await Promise.all([page.waitForEvent("download"), click("button", "Download .rxt")])
    await download.saveAs(`${box.home}/${download.suggestedFilename()}`)
    expect(box.reeve(["env", "-i", "canvas.rxt", "--", "printenv", "REZ_USED_RESOLVE"]).stdout).toBe("canvas-1.4.0\n")
  })

  it("shows provided, optional, ephemeral and implicit packages", async () => {
    const box = studioBox(
      {
        "repo/host/1/package.py":
          'provides = ["lang-3.1"]\noptional_requires = ["icons", "render-9"]\nrequires = [".gpu-1"]',
        "repo/icons/1/package.py": "",
        "repo/base/1/package.py": ""
      },
      { REZ_SOLVER_EXTENSIONS: "1", REZ_IMPLICIT_PACKAGES: "base" }
    )
    const { page, click } = await open("/resolve?request=host", { box })
    await expectTexts(page.locator("tbody tr"), [
      "icons 1 optional for host-1 up to date",
      "host 1 requested up to date",
      "base 1 implicit up to date",
      "lang provided 3.1 provided by host-1",
      ".gpu ephemeral 1 required by host-1",
      "render left out 9 optional for host-1"
    ])
    await click("link", "render")
    await expectTexts(page.locator("aside pre"), [expect.stringContaining("render-9, and this kept it out")])
  })

  it("stops a resolve that hangs once the request changes", async () => {
    const box = studioBox({ "repo/stuck/1/package.py": HANGING })
    const { page, request } = await open("/resolve?request=stuck", { box })
    await until(() => existsSync(`${box.home}/hung`))
    await request.fill("render")
    await expectTexts(page.getByRole("status"), ["Resolved 2 packages"])
    await until(() => !isRunning(Number(readFileSync(`${box.home}/hung`, "utf8"))))
  })

  it("never shows a reply that comes after a newer one", async () => {
    const { page, request } = await open("/resolve")
    // A reply that has already arrived cannot be aborted any more.
    await page.evaluate(() => {
      const real = fetch
      window.fetch = async (address) => {
        const value = await (await real(address)).json()
        if (address.endsWith("request=sketch"))
          await new Promise((resolve) => {
            window.release = resolve
          })
        return { ok: true, json: () => value }
      }
    })
    await request.fill("sketch")
    await page.waitForFunction(() => window.release)
    await request.fill("render")
    await expectTexts(page.getByRole("status"), ["Resolved 2 packages"])
    await page.evaluate(async () => {
      window.release()
      for (const _ of [1, 2, 3]) await new Promise(requestAnimationFrame)
    })
    expect(await page.getByRole("status").innerText()).toBe("Resolved 2 packages")
  })

  it("says what is wrong with a request, and when the server has gone", async () => {
    const { page, request, ui } = await open("/resolve?request=can$vas")
    await expectTexts(page.getByRole("alert"), [expect.stringMatching(/not a valid package request.*Hint: write/)])
    await ui.stop()
    await request.fill("canvas")
    await expectTexts(page.getByRole("alert"), [expect.stringContaining("reeve ui does not answer")])
  })
})

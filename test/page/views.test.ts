import { expect, it } from "vitest"
import { describeWith } from "../support/programs.ts"
import { expectTexts, studioBox, withChromium } from "../support/ui.ts"

describeWith(["chromium", "python3"], "the page's other views", () => {
  const open = withChromium()

  it("browses families, versions, variants and dependants, each at its own address", async () => {
    const { page, click, expectAddress } = await open("/")
    await expectAddress("/packages")
    await expectTexts(page.getByRole("status"), ["5 families"])
    await page.keyboard.type("bru")
    await expectTexts(page.locator(".families b"), ["brushes"])
    for (const key of ["ArrowDown", "Enter"]) await page.keyboard.press(key)
    await expectTexts(page.locator("dl"), ["Variant 0 canvas-1 Variant 1 canvas-2"])
    await page.keyboard.press("/")
    expect(await page.locator(":focus").inputValue()).toBe("bru")
    await click("link", "canvas-1")
    await click("link", "1.4.0")
    await expectTexts(page.locator(".definition pre"), [expect.stringContaining('version = "1.4.0"')])
    await click("link", "Dependants")
    await expectAddress("/packages?name=canvas&version=1.4.0&tab=dependants")
    await page.reload()
    await expectTexts(page.locator(".chip"), ["brushes", "filters", "render", "sketch"])
  })

  it("shows an unreadable definition's error in its place, beside the versions that can be read", async () => {
    const box = studioBox({
      "repo/tool/1/package.py": 'tools = ["t"]',
      "repo/tool/2/package.py": 'a = 1\nrequires = ["a b"]'
    })
    const { page, click } = await open("/packages?name=tool", { box })
    await expectTexts(page.getByRole("alert"), [expect.stringContaining("tool/2/package.py, line 2")])
    await expectTexts(page.locator(".faulty"), ['requires = ["a b"]'])
    await click("link", "1")
    await expectTexts(page.locator("dl"), ["Tools t"])
  })

  it("shows a package's markup as text", async () => {
    const markup = "<img src=x onerror=alert(1)><b id=made>&amp;</b>"
    const definition = `description = "${markup}"\ndef commands():\n    env.NOTE = "${markup}"`
    const { page, click } = await open("/packages?name=tool", {
      box: studioBox({ "repo/tool/1/package.py": definition })
    })
    await expectTexts(page.locator(".description, .row[aria-current] small"), [markup, markup])
    await expectTexts(page.locator(".line:first-child"), [`description = "${markup}"`])
    expect(await page.locator("main img, #made").count()).toBe(0)
    await click("link", "Resolve")
    await click("link", "Variables")
    await expectTexts(page.locator("tr:has-text('NOTE') .value"), [markup])
  })

  it("opens a saved context, and compares it with today and with another", async () => {
    const box = studioBox()
    box.reeve(["env", "filters", "-o", "old shot.rxt"])
    box.reeve(["env", "canvas-1", "-o", "other.rxt"])
    box.write("repo/canvas/3/package.py", "")
    const { page, click } = await open("/", { box, contexts: ["old shot.rxt", "other.rxt"] })
    await expectTexts(page.locator("tbody tr:first-child"), ["canvas 2.1.0 required by filters-0.9 3 was not chosen"])
    expect(await page.getByRole("button", { name: "Copy command" }).getAttribute("title")).toBe(
      `reeve env --input '${box.home}/old shot.rxt'`
    )
    await click("link", "Compare with today")
    await expectTexts(page.locator("tbody tr"), ["canvas 2.1.0 3 newer"])
    await click("link", "other.rxt")
    await expectTexts(page.locator("tbody tr"), ["canvas 2.1.0 1.4.0 older", "filters 0.9 absent removed"])
  })

  it("compares two points in time, and shows a side's failure on that side", async () => {
    const box = studioBox({
      "repo/tool/1/package.py": "timestamp = 1500000000",
      "repo/tool/2/package.py": "timestamp = 1700000000"
    })
    const { page } = await open("/compare?a.request=tool&b.request=tool", { box })
    await expectTexts(page.getByRole("status"), ["No version differs, 1 package the same"])
    const before = page.getByRole("region", { name: "Before" })
    await before.getByLabel("As of").fill("2020-01-01")
    await expectTexts(page.locator("tbody tr"), ["tool 1 2 newer"])
    await before.getByLabel("As of").fill("2010-01-01")
    await expectTexts(before.getByRole("alert"), [expect.stringContaining("tool cannot be resolved")])
  })

  it("shows the reports of check and impact", async () => {
    const box = studioBox({ "repo/tool/1/package.py": 'requires = ["canvas-9"]' })
    const { page, click, expectAddress } = await open("/check", { box })
    await expectTexts(page.locator("details"), [
      expect.stringMatching(/^missing .*1 variant.*requires canvas-9.* tool-1$/)
    ])
    await page.getByRole("textbox", { name: "Packages" }).fill("sketch")
    await page.keyboard.press("Enter")
    await expectTexts(page.getByRole("status"), [expect.stringContaining("none is broken")])
    await click("link", "Impact")
    await page.getByLabel("Remove").fill("canvas-1")
    await click("button", "Show impact")
    await expectTexts(page.locator("tbody tr:has(.broken)"), [expect.stringMatching(/^sketch broken .*canvas-1/)])
    await expectAddress("/impact?remove=canvas-1")
    await page.goBack()
    await expect.poll(() => page.getByLabel("Remove").inputValue()).toBe("")
  })

  it("follows dark mode, and fits a narrow window", async () => {
    const { page, ui } = await open("/", { viewport: { width: 380, height: 700 } })
    const brightness = () =>
      page.evaluate(() => Number(getComputedStyle(document.body).backgroundColor.match(/\d+/)[0]))
    expect(await brightness()).toBeGreaterThan(200)
    await page.emulateMedia({ colorScheme: "dark" })
    expect(await brightness()).toBeLessThan(50)
    for (const [path, shows] of [
      ["/packages?name=sketch", ".line"],
      ["/resolve?request=sketch&focus=canvas", "aside pre"],
      ["/resolve?request=sketch&tab=variables", "td"],
      ["/resolve?request=sketch+render", ".node"],
      ["/compare?a.request=sketch&b.request=render", "td"],
      ["/impact?remove=canvas-1", "td"]
    ]) {
      await page.goto(ui.origin + path)
      await page.locator(shows).first().waitFor()
      expect([path, await page.evaluate(() => document.documentElement.scrollWidth)]).toEqual([path, 380])
    }
  })
})

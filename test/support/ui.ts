import type { Browser } from "playwright-core"
import { afterAll, beforeAll, expect, onTestFinished } from "vitest"
import { startChromium, startUi } from "../../scripts/browser.mjs"
import { REEVE, ROOT, sandbox } from "./sandbox.ts"

/** A home whose search path is its own `repo` and then the example packages. */
export const studioBox = (files = {}, variables = {}) => {
  const box = sandbox(files)
  Object.assign(box.env, { REZ_PACKAGES_PATH: `${box.home}/repo:${ROOT}/examples/studio`, ...variables })
  return box
}

export const serving = async (box, args = ["--no-open"], command = [REEVE, "ui"]) => {
  const ui = await startUi([...command, ...args], { cwd: box.home, env: box.env })
  onTestFinished(async () => void (await ui.stop()))
  const ask = async (name, query = {}, options = {}) =>
    (await fetch(`${ui.origin}/api/${name}?${new URLSearchParams({ ...query, token: ui.token })}`, options)).json()
  return { ...ui, ask }
}

/** Waits until a locator's texts are these, with each run of white space as one space. */
export const expectTexts = (locator, expected) =>
  expect
    .poll(async () => (await locator.allInnerTexts()).map((text) => text.replace(/\s+/g, " ").trim()), {
      timeout: 20_000
    })
    .toEqual(expected)

/** One Chromium for a group of tests. A test fails if its page logs an error or asks any other host. */
export const withChromium = () => {
  let browser: Browser
  beforeAll(async () => {
    browser = await startChromium()
  }, 60_000)
  afterAll(() => browser.close())
  return async (path, { box = studioBox(), contexts = [], ...options } = {}) => {
    const ui = await serving(box, ["--no-open", ...contexts])
    const page = await browser.newPage({ permissions: ["clipboard-read", "clipboard-write"], ...options })
    const faults = []
    page.on("pageerror", (error) => faults.push(error.message))
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()))
    page.on("request", (request) => request.url().includes(ui.origin) || faults.push(request.url()))
    onTestFinished(async () => {
      await page.context().close()
      expect(faults.filter((text) => !text.includes("ERR_CONNECTION_REFUSED"))).toEqual([])
    })
    await page.goto(`${ui.origin}${path}${path.includes("?") ? "&" : "?"}token=${ui.token}`)
    const click = (role, name) => page.getByRole(role, { name, exact: true }).last().click()
    const expectAddress = (address) => expect.poll(() => page.url(), { timeout: 20_000 }).toBe(ui.origin + address)
    return {
      page,
      box,
      ui,
      click,
      expectAddress,
      request: page.getByRole("combobox", { name: "Request", exact: true })
    }
  }
}

/** A definition that never finishes, and first writes its Python's pid to `~/hung`. */
export const HANGING = `import os, time
with open(os.path.expanduser("~/hung.part"), "w") as file:
    file.write(str(os.getpid()))
os.rename(file.name, file.name[:-5])
time.sleep(600)
`

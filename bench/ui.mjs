// What a person waits for in `reeve ui`, in headless Chromium: from a key or a click to the answer on the screen.
import { execFileSync } from "node:child_process"
import { readdirSync } from "node:fs"
import { startChromium, startUi } from "../scripts/browser.mjs"

const RUNS = 5
const LARGE_RESOLVE = 300

/**
 * Runs in the page. Times from the next input event until `selector` matches, nothing is busy, and that is painted.
 * With no selector, it times until the next paint.
 */
function timeAnswer([eventName, selector]) {
  const isBusy = () => document.querySelector("[aria-busy=true]") !== null
  window.answered = new Promise((resolve) => {
    const onInput = ({ timeStamp }) => {
      const poll = () => {
        if (selector && (isBusy() || !document.querySelector(selector))) requestAnimationFrame(poll)
        else setTimeout(() => resolve(performance.now() - timeStamp))
      }
      requestAnimationFrame(poll)
    }
    addEventListener(eventName, onInput, { once: true, capture: true })
  })
}

/** One visit to a server that has just started. Gives the milliseconds of each step. */
async function visit(browser, command, env, { family, request }) {
  const times = new Map()
  const started = performance.now()
  const ui = await startUi(command, { env })
  times.set("start, until the address is printed", performance.now() - started)
  const page = await browser.newPage()
  const time = async (label, eventName, selector, act) => {
    await page.evaluate(timeAnswer, [eventName, selector])
    await act()
    times.set(label, await page.evaluate(() => window.answered))
  }
  const click = (label, name, selector) =>
    time(label, "click", selector, () => page.getByRole("link", { name, exact: true }).last().click())
  try {
    await page.goto(ui.address, { waitUntil: "commit" })
    const listed = await page.waitForFunction(() => document.querySelector(".families .row") && performance.now())
    times.set("open the page, until the first list", await listed.jsonValue())
    await time("search", "input", ".families .row", () => page.getByRole("searchbox").fill(family))
    await time("open a family", "click", ".definition", () => page.locator(".families .row").first().click())
    await click("its dependants", "Dependants", "[aria-label=Dependants]")
    await page.getByRole("link", { name: "Resolve" }).first().click()
    const field = page.getByRole("combobox", { name: "Request" })
    await time("paste a request", "input", ".verdict", () => field.fill(request.slice(1).join(" ")))
    // The last key makes a request that no cache has.
    await field.fill(`${request.slice(1).join(" ")} ${request[0].slice(0, -1)}`)
    await page.waitForFunction(() => !document.querySelector("[aria-busy=true]"))
    await time("a keystroke, until the resolve", "keydown", ".verdict", () => field.press(request[0].at(-1)))
    await time("a keystroke, until it shows", "keydown", "", () => field.press("Space"))
    const size = await page.locator(".verdict").textContent()
    await click("its variables", "Variables", ".variables")
    await click("its graph", "Graph", ".node")
    return { times, size }
  } finally {
    await page.close()
    await ui.stop()
  }
}

/** The first families by name that resolve together, until they bring in enough packages. */
function largeRequest(reeve, env, names) {
  const request = []
  for (const name of names) {
    try {
      const args = ["resolve", "--time-limit", "2", ...request, name]
      const lines = execFileSync(reeve, args, { env, encoding: "utf8", stdio: ["ignore", "pipe", "ignore"] })
      request.push(name)
      if (lines.trim().split("\n").length >= LARGE_RESOLVE) break
    } catch (error) {
      if (error.status !== 1) throw error
    }
  }
  return request
}

export async function measureUi({ reeve, repository, newEnvironment, median }) {
  const environment = () => ({ ...newEnvironment(), REZ_PACKAGES_PATH: repository })
  const names = readdirSync(repository).sort().reverse()
  const request = largeRequest(reeve, environment(), names)
  const browser = await startChromium()
  try {
    const visits = []
    while (visits.length < RUNS)
      visits.push(await visit(browser, [reeve, "ui", "--no-open"], environment(), { family: request[0], request }))
    console.log(`ui: ${names.length} families. ${visits[0].size} from a request of ${request.length}`)
    for (const label of visits[0].times.keys()) {
      const milliseconds = median(visits.map(({ times }) => times.get(label)))
      console.log(`${`ui: ${label}`.padEnd(44)} ${milliseconds.toFixed(0).padStart(7)} ms`)
    }
  } finally {
    await browser.close()
  }
}

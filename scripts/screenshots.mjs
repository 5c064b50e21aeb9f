// Takes the manual's pictures of `reeve ui` again, on the example packages. No view that shows a path is among them.
import { mkdtempSync, rmSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { startChromium, startUi } from "./browser.mjs"
import { root } from "./bundle.mjs"

const PICTURES = [
  { name: "ui", path: "/resolve?request=sketch+render", shows: ".node", height: 560 },
  {
    name: "ui-resolve",
    path: "/resolve?request=sketch+filters&no-implicit=1",
    shows: "td",
    height: 440,
    colorScheme: "dark"
  },
  { name: "ui-compare", path: "/compare?a.request=sketch&b.request=render+brushes", shows: "td", height: 500 }
]

const home = mkdtempSync(join(tmpdir(), "reeve-screenshots-"))
const env = { HOME: home, PATH: process.env.PATH, REZ_PACKAGES_PATH: join(root, "examples/studio") }
const ui = await startUi([join(root, "bin/reeve"), "ui", "--no-open"], { env })
const browser = await startChromium()
try {
  for (const { name, path, shows, height, colorScheme } of PICTURES) {
    const page = await browser.newPage({ viewport: { width: 1120, height }, deviceScaleFactor: 1.5, colorScheme })
    await page.goto(`${ui.origin}${path}&token=${ui.token}`)
    await page.locator(shows).first().waitFor()
    await page.screenshot({ path: join(root, `docs/pictures/${name}.png`) })
  }
} finally {
  await browser.close()
  await ui.stop()
  rmSync(home, { recursive: true })
}

import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { chromium } from 'playwright-core'

// Without these, Chromium calls its vendor's servers at every start.
const FLAGS = ['--disable-gpu', '--disable-quic', '--no-first-run', '--disable-background-networking', '--disable-component-update', '--disable-sync']

function findChromium () {
  const folders = process.env.PATH.split(delimiter)
  const path = ['chromium', 'chromium-browser'].flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync)
  if (path === undefined) throw new Error('The browser tests need "chromium" on PATH. On Debian: apt-get install chromium')
  return path
}

/**
 * Starts Chromium, and gives `openPage(t, options)`. Its pages reach only `origin`:
 * any other request is aborted, and its URL is added to `strays`.
 */
export async function launch (t, origin) {
  const browser = await chromium.launch({ executablePath: findChromium(), args: FLAGS })
  t.teardown(() => browser.close())

  return async function openPage (t, options) {
    const context = await browser.newContext({ baseURL: origin, ...options })
    t.teardown(() => context.close())
    const strays = []
    await context.route((url) => url.origin !== origin, (route) => {
      strays.push(route.request().url())
      return route.abort()
    })
    const page = await context.newPage()
    const errors = []
    page.on('pageerror', (error) => errors.push(error.message))
    return { page, strays, errors }
  }
}

// A fast build is worth nothing unless its output works.
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { launchBrowser } from '../scripts/browser.js'

const PATIENCE = 600_000

/** Runs `work` with a tab of a new browser. An uncaught error in the page fails it. */
export async function withPage(work) {
  const browser = await launchBrowser()
  try {
    const page = await browser.newPage()
    page.setDefaultTimeout(PATIENCE)
    const failure = new Promise((_resolve, reject) => page.on('pageerror', reject))
    return await Promise.race([work(page), failure])
  } finally {
    await browser.close()
  }
}

/** Waits until the page has drawn all that it shows, and then for the frame that shows them. */
export async function waitUntilPainted(page, { shows }) {
  await page.waitForFunction(
    ([selector, count]) => document.querySelectorAll(selector).length === count,
    shows,
  )
  await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve))))
}

async function assertPageRuns(page, input, outdir, marker) {
  await page.route('**/*', (route) => {
    const { pathname } = new URL(route.request().url())
    return route.fulfill({ path: join(outdir, pathname === '/' ? 'index.html' : pathname) })
  })
  await page.goto('http://localhost/')
  if (input.shows) await waitUntilPainted(page, input)
  else
    await page.waitForFunction(
      () => getComputedStyle(document.querySelector('nav') ?? document.body).display === 'flex',
    )
  if (marker) assert.equal(await page.textContent('#marker'), marker)
}

function entryFile({ entry }, outdir) {
  return join(outdir, JSON.parse(readFileSync(join(outdir, 'manifest.json'), 'utf8'))[entry].file)
}

async function assertCopiesRun(input, outdir) {
  const copies = Object.values(await import(pathToFileURL(entryFile(input, outdir))))
  assert.equal(new Set(copies.map(({ Vector3 }) => Vector3)).size, input.copies)
  for (const { Vector3 } of copies) assert.equal(new Vector3(3, 4, 0).length(), 5)
}

export async function assertOutputRuns(input, outdir, marker) {
  if (input.copies) return assertCopiesRun(input, outdir)
  if (!input.prints) return withPage((page) => assertPageRuns(page, input, outdir, marker))
  const printed = execFileSync(process.execPath, [entryFile(input, outdir)], { encoding: 'utf8' })
  assert.equal(printed.trim(), String(input.prints))
}

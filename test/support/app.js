import assert from 'node:assert/strict'
import { openPage, serveFolder } from './browser.js'
import { startDev } from './page-fixtures.js'

/** Opens a project's index.html from a build or from `volt dev`, until test `t` ends. */
export async function openApp(t, project, mode) {
  if (mode === 'dev') return openPage(t, await startDev(t, project.dir))
  const { code, stderr } = await project.volt(['build'])
  assert.equal(code, 0, stderr)
  return openPage(t, await serveFolder(t, project.path('dist')))
}

export function edit(project, file, from, to) {
  const text = project.read(file)
  assert.ok(text.includes(from), `${file} has no ${from}`)
  project.write({ [file]: text.replace(from, () => to) })
}

export function waitForText(page, selector, text) {
  return page.waitForFunction((args) => document.querySelector(args.selector)?.textContent === args.text, {
    selector,
    text,
  })
}

export function waitForStyle(page, selector, property, value) {
  const hasValue = (args) => {
    const element = document.querySelector(args.selector)
    return element && getComputedStyle(element).getPropertyValue(args.property) === args.value
  }
  return page.waitForFunction(hasValue, { selector, property, value })
}

/** Gives a function that fails if the page has been loaded again since. */
export async function forbidReload(page) {
  await page.evaluate(() => (window.notReloaded = true))
  return async () => assert.ok(await page.evaluate(() => window.notReloaded), 'The page was reloaded')
}

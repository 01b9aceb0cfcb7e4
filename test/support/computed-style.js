import assert from 'node:assert/strict'
import { widthsOf } from './samples.js'

/** The computed values that `queries` ask for, each written as "selector property". */
function stylesOf(page, queries) {
  return page.evaluate((list) => {
    const read = (query) => {
      const at = query.lastIndexOf(' ')
      return getComputedStyle(document.querySelector(query.slice(0, at))).getPropertyValue(
        query.slice(at + 1),
      )
    }
    return Object.fromEntries(list.map((query) => [query, read(query)]))
  }, queries)
}

/** The width of the image that each element has as its background. */
export async function backgroundWidths(page, selectors) {
  const values = Object.values(
    await stylesOf(
      page,
      selectors.map((selector) => `${selector} background-image`),
    ),
  )
  const urls = values.map((value) => /url\("(.*?)"\)/.exec(value)?.[1] ?? value)
  return widthsOf(page, Object.fromEntries(selectors.map((selector, at) => [selector, urls[at]])))
}

export async function assertStyles(page, expected) {
  assert.deepEqual(await stylesOf(page, Object.keys(expected)), expected)
}

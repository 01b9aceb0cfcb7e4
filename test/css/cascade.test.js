// Chromium is the judge: a random graph of imports must style a page as its bundle does.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import fc from 'fast-check'
import { openPage, serveFolder } from '../support/browser.js'
import { openStyles } from './styles.js'

const FILES = 5
const CONDITIONS = [
  '',
  '',
  '',
  'layer',
  'layer(a)',
  'layer(b)',
  'layer(a.b) screen',
  'layer(c) print',
  'supports(top: 0)',
  'supports(no: way)',
]
const WRAPPERS = [
  '%',
  '%',
  '@layer a { % }',
  '@layer b { % }',
  '@layer c { @layer a { % } }',
  '@layer { % }',
  '@media print { @layer b { % } }',
]

const sheet = fc.record({
  order: fc.constantFrom('', '', '@layer b, a;', '@layer c;'),
  imports: fc.array(fc.record({ step: fc.nat(FILES), condition: fc.constantFrom(...CONDITIONS) }), {
    maxLength: 3,
  }),
  wrapper: fc.constantFrom(...WRAPPERS),
})

/** Each two files set one property, and another with `!important`, which reverses the order of layers. */
function textOf({ order, imports, wrapper }, index) {
  const later = FILES - index - 1
  const rules =
    later === 0
      ? []
      : imports.map(({ step, condition }) => `@import "${index + 1 + (step % later)}.css" ${condition};`)
  const duels = Array.from({ length: FILES }, (_, other) => [index, other].sort().join('-'))
  const declarations = duels.map(
    (duel) => `--plain-${duel}: ${index}; --important-${duel}: ${index} !important`,
  )
  return [order, ...rules, wrapper.replace('%', `p { ${declarations.join('; ')} }`)].join('\n')
}

function winnersOf(page, href) {
  return page.evaluate(async (url) => {
    const link = Object.assign(document.createElement('link'), { rel: 'stylesheet', href: url })
    await new Promise((resolve) => document.head.append(Object.assign(link, { onload: resolve })))
    const values = [...document.querySelector('p').computedStyleMap()].filter(([name]) =>
      name.startsWith('--'),
    )
    const winners = Object.fromEntries(values.map(([name, value]) => [name, String(value)]))
    link.remove()
    return winners
  }, href)
}

test('bundled imports give the cascade that a browser gives', async (t) => {
  const { project, compile } = await openStyles({ 'index.html': '<!doctype html><p></p>' })
  const page = await openPage(t, await serveFolder(t, project.dir))
  let run = 0
  const property = fc.asyncProperty(
    fc.array(sheet, { minLength: FILES, maxLength: FILES }),
    async (sheets) => {
      const folder = `case-${run++}`
      project.write(
        Object.fromEntries(sheets.map((each, index) => [`${folder}/${index}.css`, textOf(each, index)])),
      )
      project.write({ [`${folder}/bundle.css`]: (await compile(`${folder}/0.css`)).css })
      assert.deepEqual(
        await winnersOf(page, `/${folder}/bundle.css`),
        await winnersOf(page, `/${folder}/0.css`),
      )
    },
  )
  await fc.assert(property, { seed: 7, numRuns: Number(process.env.RUNS ?? 40) })
})

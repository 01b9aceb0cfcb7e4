import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { openPage } from '../support/browser.js'
import { repository } from '../support/project.js'
import { styleDifferences } from './differences.js'
import { packagePath } from './packages.js'
import { cssOf } from './styles.js'

/** All of daisyUI makes a document that takes minutes to compare. */
const DAISY_PARTS = [
  'theme/light',
  ...['alert', 'button', 'card', 'loading', 'toggle'].map((name) => `components/${name}`),
]

export const FRAMEWORKS = {
  'animate.css': packagePath('animate.css/animate.css'),
  Bootstrap: packagePath('bootstrap/dist/css/bootstrap.css'),
  Bulma: packagePath('bulma/css/bulma.css'),
  daisyUI: DAISY_PARTS.map((part) => join(repository, `node_modules/daisyui/${part}.css`)),
  Foundation: packagePath('foundation-sites/dist/css/foundation.css'),
  'Open Props': packagePath('open-props/normalize.min.css'),
  Pico: packagePath('@picocss/pico/css/pico.css'),
  UIkit: packagePath('uikit/dist/css/uikit.css'),
}

export function testFramework(name, target, widths) {
  test(`${name} gives the same computed styles when it is built for ${target}`, async (t) => {
    const source = [FRAMEWORKS[name]]
      .flat()
      .map((file) => readFileSync(file, 'utf8'))
      .join('\n')
    const files = { 'main.css': '@import "kit/all.css";', 'node_modules/kit/all.css': source }
    const output = await cssOf(files, { target })
    assert.deepEqual(await styleDifferences(await openPage(t), source, output, { widths }), [])
  })
}

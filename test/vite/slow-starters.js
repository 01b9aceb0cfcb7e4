// Run by `npm run test:vite`, to keep `npm test` under ten minutes.
import assert from 'node:assert/strict'
import { readdirSync, renameSync } from 'node:fs'
import { test } from 'node:test'
import { join } from 'node:path'
import { forbidReload, waitForStyle } from '../support/app.js'
import { openPage } from '../support/browser.js'
import { startDev } from '../support/page-fixtures.js'
import { repository } from '../support/project.js'
import {
  countToOne,
  createApp,
  editHeading,
  installPackages,
  openBuiltApp,
  waitForImages,
} from '../support/vite-apps.js'

await installPackages()

const STARTERS = {
  vanilla: { stylesheet: 'src/style.css' },
  vue: { stylesheet: 'src/style.css', component: 'src/components/HelloWorld.vue' },
  react: { stylesheet: 'src/index.css', component: 'src/App.tsx' },
  // The counter is a child of the edited component, and Svelte makes children anew.
  svelte: { stylesheet: 'src/app.css', component: 'src/App.svelte', keepsState: false },
  preact: { stylesheet: 'src/index.css', component: 'src/app.tsx' },
  lit: { stylesheet: 'src/index.css' },
}

async function generate(name) {
  const project = createApp()
  const script = join(repository, 'node_modules/create-vite/index.js')
  const { code, stderr } = await project.node([
    script,
    'app',
    '--template',
    `${name}-ts`,
    '--no-interactive',
    '--no-immediate',
  ])
  assert.equal(code, 0, stderr)
  for (const file of readdirSync(project.path('app')))
    renameSync(project.path(`app/${file}`), project.path(file))
  return project
}

for (const [name, { stylesheet, component, keepsState = true }] of Object.entries(STARTERS)) {
  test(`the ${name} starter of create-vite runs from a build`, async (t) => {
    const page = await openBuiltApp(t, await generate(name))
    await countToOne(page)
    if (name !== 'lit') await waitForImages(page)
    assert.deepEqual(page.errors, [])
  })

  test(`the ${name} starter of create-vite runs in dev and takes hot updates`, async (t) => {
    const project = await generate(name)
    const page = await openPage(t, await startDev(t, project.dir))
    await countToOne(page)
    const assertNotReloaded = await forbidReload(page)
    project.write({ [stylesheet]: `${project.read(stylesheet)}\nbody { tab-size: 7 }` })
    await waitForStyle(page, 'body', 'tab-size', '7')
    if (component) await editHeading(page, project, component, { keepsState })
    await assertNotReloaded()
    assert.deepEqual(page.errors, [])
  })
}

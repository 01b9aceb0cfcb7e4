// Published plugins that reach into Vite, in versions that lockfiles hold.
import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { test } from 'node:test'
import { gunzipSync } from 'node:zlib'
import { waitForStyle } from '../support/app.js'
import { createApp, installPackages, openBuiltApp } from '../support/vite-apps.js'

await installPackages({ slow: true })

function createVueApp(imports, plugins, files) {
  const project = createApp()
  project.write({
    'vite.config.js': `import vue from '@vitejs/plugin-vue'\n${imports}\nexport default { plugins: [vue(), ${plugins}] }`,
    'index.html':
      '<html><head></head><body><main class="m-2"></main><script type="module" src="/main.js"></script></body></html>',
    ...files,
  })
  return project
}

test("UnoCSS's styles go through PostCSS, name assets, and change the hash", async (t) => {
  const project = createVueApp(
    `import uno from '@unocss/vite'; import preset from '@unocss/preset-uno'`,
    `uno({ presets: [preset()], preflights: [{ getCSS: () => 'p { background: url(/large.svg) }' }] })`,
    {
      'postcss.config.mjs': `export default { plugins: [{ postcssPlugin: 'px', Declaration(d) { d.value = d.value.replace('1.75rem', '9px') } }] }`,
      'large.svg': `<svg xmlns="http://www.w3.org/2000/svg">${'<g/>'.repeat(2000)}</svg>`,
      'main.js': `import 'virtual:uno.css'; import { createApp } from 'vue'; import App from './App.vue'; createApp(App).mount('main')`,
      'App.vue': '<template><p class="p-7">Text</p></template>',
    },
  )
  const page = await openBuiltApp(t, project)
  await waitForStyle(page, 'p', 'padding', '9px')
  await waitForStyle(page, 'main', 'margin', '8px')
  assert.match(await page.$eval('p', (p) => getComputedStyle(p).backgroundImage), /assets\/large-\w+\.svg/)
  assert.deepEqual(page.errors, [])

  const stylesheet = () => /[\w-]+\.css/.exec(project.read('dist/index.html'))[0]
  const before = stylesheet()
  project.write({ 'App.vue': '<template><p class="p-8">Text</p></template>' })
  await project.volt(['build'])
  assert.notEqual(stylesheet(), before)
})

test('injected styles, compressed copies and a report', async (t) => {
  const project = createVueApp(
    `import { visualizer } from 'rollup-plugin-visualizer'
     import { compression } from 'vite-plugin-compression2'
     import inject from 'vite-plugin-css-injected-by-js'`,
    `inject(), compression({ skipIfLargerOrEqual: false }), visualizer({ filename: 'dist/report.json', template: 'raw-data' })`,
    {
      'main.js': `import { createApp } from 'vue'; import App from './App.vue'; createApp(App).mount('main')`,
      'App.vue': '<template><p>Text</p></template><style>p { order: 3 }</style>',
    },
  )
  const page = await openBuiltApp(t, project)
  await waitForStyle(page, 'p', 'order', '3')
  assert.equal(await page.locator('link[rel=stylesheet]').count(), 0)
  assert.deepEqual(page.errors, [])
  assert.equal(
    String(gunzipSync(readFileSync(project.path('dist/index.html.gz')))),
    project.read('dist/index.html'),
  )
  assert.ok(
    Object.values(project.json('dist/report.json').nodeMetas).some(({ id }) => id.endsWith('App.vue')),
  )
})

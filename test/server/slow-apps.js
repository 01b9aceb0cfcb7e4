// Apps that render on a server, and a library, with packages from the machine's registry and no Node on PATH.
import assert from 'node:assert/strict'
import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { edit, forbidReload, waitForStyle } from '../support/app.js'
import { openPage, serveFolder } from '../support/browser.js'
import { NO_NODE } from '../support/no-node.js'
import { createProject, freePort, repository, waitFor } from '../support/project.js'
import { startVolt } from '../support/running.js'
import { runtime } from '../support/runtime.js'

async function volt(project, command) {
  const { code, stdout, stderr } = await project.volt(command.split(' '), { env: NO_NODE })
  assert.equal(code, 0, stdout + stderr)
  assert.doesNotMatch(stderr, /warning\[(?!install)/)
}

async function fromTemplate(name) {
  const project = createProject({}, { isolated: true })
  cpSync(join(repository, 'node_modules/create-vite-extra', `template-${name}`), project.dir, {
    recursive: true,
  })
  await volt(project, 'install')
  return project
}

async function startDev(t, project, args = ['dev']) {
  return (
    await startVolt(t, project, [...args, '--host', '127.0.0.1', '--port', '0'], { env: NO_NODE }).printed(
      /http:\/\/127\S+\//,
    )
  )[0]
}

/** Opens a page that comes rendered, and sees that it comes to life without a warning. */
async function openHydrated(t, url) {
  assert.match((await (await fetch(url)).text()).replace(/<!--.*?-->/g, ''), /count is 0/i)
  const page = await openPage(t)
  const warnings = []
  page.on('console', (message) => message.type() === 'warning' && warnings.push(message.text()))
  await page.goto(url)
  await waitFor(
    async () => (await page.getByText(/count is/i).click(), page.getByText(/count is [1-9]/i).count()),
  )
  assert.deepEqual([...page.errors, ...warnings], [])
  return page
}

const COMPONENTS = { vue: 'src/components/HelloWorld.vue', react: 'src/App.jsx', svelte: 'src/App.svelte' }

for (const [name, component] of Object.entries(COMPONENTS)) {
  test(`create-vite-extra's ssr-${name} renders and hydrates, built and in dev`, async (t) => {
    const project = await fromTemplate(`ssr-${name}`)
    // As it comes, it listens on every address.
    edit(
      project,
      'server.js',
      'app.listen(port, () => {',
      "app.listen(0, '127.0.0.1', function () {\n  const { port } = this.address()",
    )
    const start = async (...args) =>
      `http://127.0.0.1:${(await startVolt(t, project, args, { env: NO_NODE }).printed(/localhost:(\d+)\n/))[1]}/`
    await volt(project, 'run build')
    await openHydrated(t, await start('run', 'preview'))

    project.remove('node_modules/vite')
    // Where Volt runs on Node, a script's `node` is that one, which would look for the real Vite.
    const url = await (runtime === 'node' ? start('exec', 'server.js') : start('run', 'dev'))
    const page = await openHydrated(t, url)
    const assertNotReloaded = await forbidReload(page)
    edit(project, component, 'Get started', 'Edited')
    await page.getByRole('heading', { name: 'Edited' }).waitFor()
    await assertNotReloaded()
    assert.match(await (await fetch(url)).text(), /Edited/)
  })
}

test("create-vite-extra's library builds, and its page runs in dev", async (t) => {
  const project = await fromTemplate('library-ts')
  await volt(project, 'run build')
  project.write({
    'use.html': `<button></button><script type="module">import { setupCounter } from './dist/counter.js'; setupCounter(document.querySelector('button'))</script>`,
  })
  for (const url of [
    `${await serveFolder(t, project.dir)}/use.html`,
    await startDev(t, project, ['run', 'dev']),
  ]) {
    const page = await openPage(t, url)
    await page.getByText(/count is/i).click()
    await page.getByText(/count is [1-9]/i).waitFor()
  }
})

test('an Inertia app renders on the server, built and in dev', async (t) => {
  const project = createProject(
    {
      'package.json': '{ "name": "app", "type": "module" }',
      'vite.config.js': `import inertia from '@inertiajs/vite'; import vue from '@vitejs/plugin-vue'; import laravel from 'laravel-vite-plugin'
      export default { plugins: [laravel({ input: 'resources/js/app.js' }), inertia({ ssr: { host: '127.0.0.1', port: Number(process.env.SSR_PORT) } }), vue()] }`,
      'resources/js/app.js': `import { createInertiaApp } from '@inertiajs/vue3'\nimport '../css/app.css'\ncreateInertiaApp()`,
      'resources/css/app.css': 'body { tab-size: 7 }',
      'resources/js/pages/Home.vue': `<script setup>import { ref } from 'vue'; const props = defineProps(['start']); const count = ref(props.start)</script>
      <template><button @click="count++">Count is {{ count }}</button></template><style scoped>button { top: 1px }</style>`,
    },
    { isolated: true },
  )
  await volt(project, 'add vue @inertiajs/vue3 @inertiajs/vite laravel-vite-plugin')
  const visit = {
    method: 'POST',
    body: JSON.stringify({ component: 'Home', props: { start: 0 }, url: '/', version: '1' }),
  }
  /** What Laravel does with the answer. */
  async function checkPage(renderer, script) {
    const { head, body } = await waitFor(() =>
      fetch(renderer, visit).then(
        (response) => response.json(),
        () => undefined,
      ),
    )
    const pages = {
      '/': `<!doctype html><head>${head.join('')}<script type="module" src="${script}"></script></head><body>${body}`,
    }
    await waitForStyle(
      await openHydrated(t, await serveFolder(t, project.path('public'), { pages })),
      'button',
      'top',
      '1px',
    )
  }

  const port = await freePort()
  await volt(project, 'build')
  await project.volt(['build', '--ssr'], { env: { ...NO_NODE, SSR_PORT: String(port) } })
  startVolt(t, project, ['exec', 'bootstrap/ssr/app.js'], { env: NO_NODE })
  await checkPage(
    `http://127.0.0.1:${port}/render`,
    `/build/${project.json('public/build/manifest.json')['resources/js/app.js'].file}`,
  )
  const url = await startDev(t, project)
  await checkPage(`${url}__inertia_ssr`, `${url}resources/js/app.js`)
})

test("vanilla-extract runs the app's modules while it builds, and again after an edit", async (t) => {
  const project = createProject(
    {
      'package.json': '{ "name": "app", "type": "module" }',
      'vite.config.js': `import { vanillaExtractPlugin } from '@vanilla-extract/vite-plugin'\nexport default { plugins: [vanillaExtractPlugin()] }`,
      'index.html': '<body><script type="module" src="/src/main.js"></script>',
      'src/main.js': `import { box } from './box.css.ts'\ndocument.body.className = box`,
      'src/box.css.ts': `import { style } from '@vanilla-extract/css'\nimport { size } from './size.ts'\nexport const box = style({ tabSize: size })`,
      'src/size.ts': 'export const size: number = 37',
    },
    { isolated: true },
  )
  await volt(project, 'add @vanilla-extract/css @vanilla-extract/vite-plugin')
  await volt(project, 'build')
  await waitForStyle(await openPage(t, await serveFolder(t, project.path('dist'))), 'body', 'tab-size', '37')
  const page = await openPage(t, await startDev(t, project))
  await waitForStyle(page, 'body', 'tab-size', '37')
  edit(project, 'src/size.ts', '37', '38')
  await waitForStyle(page, 'body', 'tab-size', '38')
})

// The programs here are run by `volt exec`, and answer requests on loopback.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { edit, forbidReload } from '../support/app.js'
import { openPage } from '../support/browser.js'
import { NO_NODE } from '../support/no-node.js'
import { createProject, waitFor } from '../support/project.js'
import { startVolt } from '../support/running.js'

const MODULE = { 'package.json': '{ "type": "module" }' }
const LISTEN = `const host = createHost(listener).listen(0, '127.0.0.1', () => console.log('port ' + host.address().port + '.'))`

async function start(t, files, program) {
  const project = createProject({
    ...MODULE,
    ...files,
    'host.js': `import { createServer as createHost } from 'node:http'\n${program}\n${LISTEN}`,
  })
  const volt = startVolt(t, project, ['exec', 'host.js'], { env: NO_NODE })
  const url = `http://127.0.0.1:${(await volt.printed(/port (\d+)\./))[1]}`
  return { ...project, url, get: async (path) => (await fetch(url + path)).text() }
}

const VOLT_HOST = `import { createDevServer } from 'volt'
const server = await createDevServer()
const listener = (request, response) => server.handler(request, response, async () => {
  response.end(await server.loadModule(request.url.replace('/run', '')).then((module) => module.answer()).catch((error) => error.stack))
})`

const counted = (name) => `globalThis.runs = (globalThis.runs ?? '') + '${name}'`

test('a module runs again only after an edit that reaches it', async (t) => {
  const app = await start(
    t,
    {
      'main.ts': `import { value } from './value.ts'; import './other.ts'; ${counted('m')}\nexport const answer = () => [value, runs, import.meta.env.SSR].join()`,
      'value.ts': `${counted('v')}\nexport const value: string = 'one'`,
      'other.ts': `${counted('o')}\nexport {}`,
    },
    VOLT_HOST,
  )
  for (const _ of [1, 2]) assert.equal(await app.get('/run/main.ts'), 'one,vom,true')
  edit(app, 'value.ts', 'one', 'two')
  assert.equal(
    await waitFor(async () => (await app.get('/run/main.ts')).match(/^two.*/)?.[0]),
    'two,vomvm,true',
  )
})

test('errors lead to the source, and the server lives on', async (t) => {
  const app = await start(
    t,
    {
      'main.ts': `interface Gone {\n  a: 1\n}\n\nexport function answer(): never {\n  throw new Error('late')\n}`,
    },
    VOLT_HOST,
  )
  const answers = (pattern) =>
    waitFor(async () => pattern.test(await app.get('/run/main.ts')), pattern, 10_000)
  await answers(/^Error: late\n.*main\.ts:6:\d+/)
  app.write({ 'main.ts': 'const a = 1\nconst b = (' })
  await answers(/main\.ts:2:\d+: /)
  app.write({ 'main.ts': `import { answer } from './missing.ts'\nexport { answer }` })
  await answers(/main\.ts:1:\d+: .*missing\.ts/)
  app.write({ 'missing.ts': `type A = 1\n\nJSON.parse('{')\nexport const answer = 1` })
  await answers(/SyntaxError[^]*missing\.ts:3:\d+/)
  app.write({ 'missing.ts': `export const answer = () => 'mended'` })
  await answers(/^mended$/)
})

test("server code is never served, and a list's config for Node says how it compiles", async (t) => {
  const app = await start(
    t,
    {
      'volt.config.js': `export default [{ platform: 'node', root: 'app', entry: 'app/server.js', define: { KEY: '"SECRET"' } }, { root: 'app', entry: 'app/main.js', inlineLimit: 0 }]`,
      'app/main.js': `import './shared.js'; console.log(typeof KEY)`,
      'app/shared.js': '',
      'app/server.js': `import './shared.js'; import logo from './logo.png'; import text from './key.txt?raw'; export const answer = () => [KEY, text, logo].join()`,
      'app/key.txt': 'SECRET',
      'app/logo.png': 'png',
    },
    VOLT_HOST.replace("'/run', ''", "/^\\/run|^.*/, (found) => found === '/run' ? '' : '/none'"),
  )
  assert.equal(await app.get('/run/server.js'), 'SECRET,SECRET,/logo.png')
  assert.equal(await app.get('/logo.png'), 'png')
  assert.match(await app.get('/shared.js'), /start\(/)
  for (const path of [
    '/server.js',
    '/key.txt',
    '/@volt/entry/server.js',
    '/@volt/load/server.js',
    `/@fs${app.dir}/app/server.js`,
  ])
    assert.match(await app.get(path), /Cannot find the module "\/none"/, path)
})

const VITE_HOST = `import { readFileSync } from 'node:fs'
import { createServer } from 'vite'
const vite = await createServer({ server: { middlewareMode: true }, appType: 'custom' })
const listener = (request, response) => vite.middlewares(request, response, async () => {
  const file = readFileSync('index.html', 'utf8')
  const html = await vite.transformIndexHtml(request.url, request.url === '/own' ? file + Date.now() : file)
  const { render } = await vite.ssrLoadModule('/src/server.js')
  response.setHeader('content-type', 'text/html').end(html.replace('<!--app-->', await render()))
})`

test("with Vite's createServer, a page is rendered, hydrated and updated", async (t) => {
  const app = await start(
    t,
    {
      'vite.config.js': `export default { plugins: [{ name: 'where', transform(code, id, { ssr }) { return code.replace('WHERE', [ssr, this.environment.name].join()) } }] }`,
      'index.html':
        '<!doctype html><div id="app"><!--app--></div><script type="module" src="/src/client.js"></script>',
      'src/client.js': `import { createSSRApp } from 'vue'; import App from './App.vue'; createSSRApp(App).mount('#app'); document.title = 'WHERE'`,
      'src/server.js': `import { createSSRApp } from 'vue'; import { renderToString } from 'vue/server-renderer'; import App from './App.vue'
      export const render = async () => (await renderToString(createSSRApp(App))) + '<!--WHERE-->'`,
      'src/App.vue': `<script setup>import { ref } from 'vue'; const count = ref(0)</script>
      <template><button @click="count++">Count {{ count }}</button></template><style scoped>button { top: 1px }</style>`,
    },
    VITE_HOST,
  )
  for (const path of ['/own', '/some/route']) {
    assert.match(await app.get(path), /<button data-v-\w+>Count 0<\/button><!--true,ssr-->/)
    const page = await openPage(t, app.url + path)
    await page.waitForFunction(() => document.title === 'false,client')
    await page.getByText('Count 0').click()
    assert.equal(await page.getByText('Count 1').evaluate((button) => getComputedStyle(button).top), '1px')
    assert.deepEqual(page.errors, [])
    if (path === '/own') continue
    const assertNotReloaded = await forbidReload(page)
    edit(app, 'src/App.vue', 'Count', 'Total')
    await page.getByText('Total 1').waitFor()
    await assertNotReloaded()
    assert.match(await app.get(path), /Total 0/)
  }
})

test('loadConfigFromFile, resolveConfig and preprocessCSS work in a file that exec runs', async () => {
  const project = createProject({
    ...MODULE,
    'vite.config.js': `export default ({ isSsrBuild }) => ({ base: '/' + isSsrBuild + '/', resolve: { alias: { '@': '/styles' } } })`,
    'styles/_colors.scss': '$main: red;',
    'tool.js': `import { loadConfigFromFile, preprocessCSS, resolveConfig } from 'vite'
      const { config } = await loadConfigFromFile({ command: 'build', mode: 'production', isSsrBuild: true })
      const resolved = await resolveConfig({ mode: 'staging' }, 'build')
      const { code, deps, modules } = await preprocessCSS('@use "@/colors"; .a { color: colors.$main; background: url(./a.png) }', 'x.module.scss', resolved)
      console.log(JSON.stringify([config.base, resolved.base, resolved.mode, code.replace(modules.a, 'A').replace(/\\s+/g, ' ').trim(), [...deps].some((file) => file.endsWith('_colors.scss'))]))`,
  })
  const { stdout, stderr } = await project.volt(['exec', 'tool.js'])
  assert.deepEqual(JSON.parse(stdout || JSON.stringify(stderr)), [
    '/true/',
    '/false/',
    'staging',
    '.A { color: red; background: url(./a.png); }',
    true,
  ])
})

test("Vite's --ssr and --ssrManifest", async () => {
  const project = createProject({
    ...MODULE,
    'vite.config.js': `export default ({ isSsrBuild }) => ({ define: { IS_SSR: isSsrBuild }, ssr: { noExternal: [/^in/], external: ['in-not'] },
      plugins: [{ name: 'where', transform(code, id, { ssr }) { return code.replace('WHERE', [ssr, this.environment.name, this.environment.config.consumer].join()) } }] })`,
    ...Object.fromEntries(
      ['in', 'in-not', 'out'].flatMap((name) => [
        [`node_modules/${name}/package.json`, '{}'],
        [`node_modules/${name}/index.js`, `module.exports = '<${name}>'`],
      ]),
    ),
    'index.html': '<script type="module" src="/main.js"></script>',
    'main.js': `import('./page.js').then(console.log)`,
    'page.js': `import './page.css'; export { default } from '/logo.svg'`,
    'page.css': 'a { top: 0 }',
    'public/logo.svg': '<svg/>',
    'server.js': `import a from 'in'; import b from 'in-not'; import c from 'out'; import logo from './page.js'; console.log(a + b + c, logo, IS_SSR, 'WHERE')`,
  })
  for (const flags of ['--ssrManifest --outDir dist/client', '--ssr server.js --outDir dist/server'])
    assert.doesNotMatch((await project.volt(['build', ...flags.split(' ')])).stderr, /warning|error/)
  assert.equal(
    (await project.node(['dist/server/server.js'])).stdout,
    '<in><in-not><out> /logo.svg true true,ssr,server\n',
  )
  assert.deepEqual(project.read('dist/server/server.js').match(/<[\w-]+>/g), ['<in>'])
  const preloads = project.json('dist/client/.vite/ssr-manifest.json')['page.js']
  assert.match(preloads.join(), /^\/assets\/page-\w+\.js,\/assets\/page-\w+\.css,\/logo\.svg$/)
})

test('an import of a computed path is compiled, and shares its imports', async (t) => {
  const app = await start(
    t,
    {
      'main.js': `import { token } from './token.js'
        export const answer = (path = './late.ts') => import(/* @vite-ignore */ path).then((late) => [late.token === token, late.isServer].join())`,
      'token.js': 'export const token = {}',
      'late.ts': `export { token } from './token.js'; export const isServer: boolean = import.meta.env.SSR`,
    },
    VOLT_HOST,
  )
  assert.equal(await app.get('/run/main.js'), 'true,true')
})

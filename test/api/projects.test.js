import assert from 'node:assert/strict'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { test } from 'node:test'
import { pathToFileURL } from 'node:url'
import { build, createDevServer, createResolver, entryTags, loadEnv } from '../../lib/src/index.js'
import { openPage } from '../support/browser.js'
import { createProject, repository } from '../support/project.js'

const IMPORT_VOLT = `import * as volt from '${pathToFileURL(repository)}lib/src/index.js'`

test('build takes a config, a promise or a function, and gives what it wrote', async () => {
  const project = createProject({ 'app.ts': 'console.log(import.meta.env.MODE as string)' })
  const config = { cwd: project.dir, entry: 'app.ts' }
  const forms = [config, Promise.resolve(config), ({ command }) => ({ ...config, mode: command })]
  const printed = []
  for (const form of forms) {
    const { manifest } = await build(form)
    assert.deepEqual(manifest, project.json('dist/manifest.json'))
    printed.push((await project.node([`dist/${manifest['app.ts'].file}`])).stdout)
  }
  assert.deepEqual(printed, ['production\n', 'production\n', 'build\n'])
})

test('a root is the project folder when it lies elsewhere or holds the entries', async () => {
  for (const isolated of [true, false]) {
    const project = createProject({ 'js/app.js': 'console.log(1)' }, { isolated })
    await build({ root: project.dir, entry: 'js/app.js', outdir: 'out', hash: false })
    assert.match(project.read('out/app.js'), /console\.log\(1\)/)
  }
})

test('build reads the config file only when it is given no config, or is asked to', async () => {
  const project = createProject({
    'volt.config.js': `export default { entry: 'a.js', outdir: 'from-file' }`,
    'a.js': '',
    'run.mjs': `${IMPORT_VOLT}
      for (const config of [undefined, { entry: 'a.js' }, { configFile: true, outdir: 'other' }]) {
        console.log((await volt.build(config)).outdir.split('/').pop())
      }`,
  })
  assert.deepEqual(await project.node(['run.mjs']), {
    code: 0,
    stdout: 'from-file\ndist\nother\n',
    stderr: '',
  })
})

test(
  'failures are thrown with their diagnostics, and nothing keeps the process alive',
  { timeout: 120_000 },
  async () => {
    const project = createProject({
      'index.html': '<script type="module" src="./good.js"></script>',
      'good.js': 'console.log(1)',
      'bad.js': 'import "./one.js"\nimport "./two.js"',
      'run.mjs': `${IMPORT_VOLT}
      const error = await volt.build({ entry: 'bad.js' }).catch((error) => error)
      console.log(error.name, error.diagnostics.map(({ code, location }) => code + ':' + location.line).join())
      await volt.compile('a.ts', '1')
      const server = await volt.createDevServer({ server: { host: '127.0.0.1' } }, { silent: true }).listen(0)
      for (const path of ['', 'good.js']) {
        const response = await fetch(server.url + path)
        console.log(response.status, (await response.text()).length > 0)
      }
      await server.close()`,
    })
    assert.deepEqual(await project.node(['run.mjs']), {
      code: 0,
      stdout: 'VoltError unresolved-import:1,unresolved-import:2\n200 true\n200 true\n',
      stderr: '',
    })
  },
)

test('a dev server mounts in another server, hot updates included', async (t) => {
  const app = (text) => `document.title = '${text}'; import.meta.hot.accept()`
  const project = createProject({ 'app.js': app('first') })
  const volt = await createDevServer({ cwd: project.dir, entry: 'app.js' }, { silent: true })
  const server = createServer((request, response) =>
    volt.handler(request, response, () => {
      response.setHeader('content-type', 'text/html')
      response.end('<script type="module" src="/app.js"></script>')
    }),
  )
  server.on('upgrade', volt.upgrade).listen(0, '127.0.0.1')
  t.after(async () => {
    await volt.close()
    server.close().closeAllConnections()
  })
  await once(server, 'listening')

  const page = await openPage(t, `http://127.0.0.1:${server.address().port}/some/page`)
  await page.waitForFunction(() => (window.kept = document.title === 'first'))
  project.write({ 'app.js': app('second') })
  await page.waitForFunction(() => document.title === 'second')
  assert.equal(await page.evaluate(() => window.kept), true)
})

test('createResolver finds modules as a build would', () => {
  const project = createProject({ 'src/a.ts': '', 'src/b/index.js': '' })
  const resolver = createResolver({ cwd: project.dir, aliases: { '@': 'src' }, external: ['cdn'] })
  assert.equal(resolver.resolve('@/a').id, project.path('src/a.ts'))
  assert.equal(resolver.resolve('./b', 'src/a.ts').id, project.path('src/b/index.js'))
  assert.equal(resolver.resolve('cdn/x').external, true)
  assert.equal(resolver.resolve('@/c'), undefined)
  assert.match(resolver.explain('@/c').message, /Cannot find "@\/c"/)
  project.write({ 'src/c.js': '' })
  resolver.invalidate()
  assert.equal(resolver.resolve('@/c').id, project.path('src/c.js'))
  assert.throws(() => createResolver({ alias: {} }), /alias/)
})

test('loadEnv gives the prefixed variables of a mode', () => {
  const project = createProject({ '.env': 'VOLT_A=1\nSECRET=2', '.env.test': 'VOLT_B=${VOLT_A}3' })
  const { VOLT_A, VOLT_B, SECRET } = loadEnv('test', project.dir)
  assert.deepEqual([VOLT_A, VOLT_B, SECRET], ['1', '13', undefined])
})

test('entryTags gives styles, preloads and scripts, each once', () => {
  const shared = { imports: ['_shared.js'], css: ['a b.css'], isEntry: true }
  const manifest = {
    'js/app.ts': { file: 'app.js', name: 'app', integrity: 'sha384-a', ...shared },
    'js/admin.ts': { file: 'admin"#.js', name: 'admin', integrity: 'sha384-b', ...shared },
    'site.css': { file: 'site.css', isEntry: true, integrity: 'sha384-c' },
    '_shared.js': { file: 'shared.js', integrity: 'sha384-d' },
  }
  assert.deepEqual(entryTags(manifest, ['js/app.ts', 'admin'], { base: '/static' }).split('\n'), [
    '<link rel="stylesheet" href="/static/a%20b.css">',
    '<link rel="modulepreload" href="/static/shared.js">',
    '<script type="module" src="/static/app.js"></script>',
    '<script type="module" src="/static/admin%22%23.js"></script>',
  ])
  assert.equal(
    entryTags(manifest, 'site.css', { integrity: true, nonce: '">' }),
    '<link rel="stylesheet" href="/site.css" integrity="sha384-c" crossorigin nonce="&quot;&gt;">',
  )
  assert.match(entryTags(manifest, 'app', { format: 'iife' }), /<script defer src="\/app\.js">/)
  assert.throws(
    () => entryTags(manifest, 'js/ap.ts'),
    ({ diagnostics }) => diagnostics[0].notes[0].includes('"js/app.ts"'),
  )
})

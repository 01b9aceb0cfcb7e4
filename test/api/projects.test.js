import assert from 'node:assert/strict'
import { test } from 'node:test'
import { pathToFileURL } from 'node:url'
import { entryTags } from '../../lib/src/index.js'
import { build } from '../support/api.js'
import { inVolt } from '../support/in-volt.js'
import { createProject, repository } from '../support/project.js'

const IMPORT_VOLT = `import * as volt from '${pathToFileURL(repository)}lib/src/index.js'`

test('build takes a config, a promise or a function, and gives what it wrote', async () => {
  const project = createProject({ 'app.ts': 'console.log(import.meta.env.MODE as string)' })
  const config = { cwd: project.dir, entry: 'app.ts' }
  const forms = [
    (given) => volt.build(given),
    (given) => volt.build(Promise.resolve(given)),
    (given) => volt.build(({ command }) => ({ ...given, mode: command })),
  ]
  const printed = []
  for (const form of forms) {
    const { manifest } = await inVolt(form, config)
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

test('createResolver finds modules as a build would', async () => {
  const project = createProject({ 'src/a.ts': '', 'src/b/index.js': '' })
  const createResolver = (options) => inVolt((given) => volt.createResolver(given), options)
  const resolver = await createResolver({ cwd: project.dir, aliases: { '@': 'src' }, external: ['cdn'] })
  assert.equal((await resolver.resolve('@/a')).id, project.path('src/a.ts'))
  assert.equal((await resolver.resolve('./b', 'src/a.ts')).id, project.path('src/b/index.js'))
  assert.equal((await resolver.resolve('cdn/x')).external, true)
  assert.equal(await resolver.resolve('@/c'), undefined)
  assert.match((await resolver.explain('@/c')).message, /Cannot find "@\/c"/)
  project.write({ 'src/c.js': '' })
  await resolver.invalidate()
  assert.equal((await resolver.resolve('@/c')).id, project.path('src/c.js'))
  await assert.rejects(createResolver({ alias: {} }), /alias/)
})

test('loadEnv gives the prefixed variables of a mode', async () => {
  const project = createProject({ '.env': 'VOLT_A=1\nSECRET=2', '.env.test': 'VOLT_B=${VOLT_A}3' })
  const { VOLT_A, VOLT_B, SECRET } = await inVolt((dir) => volt.loadEnv('test', dir), project.dir)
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

import assert from 'node:assert/strict'
import { cpSync, existsSync, readdirSync } from 'node:fs'
import { test } from 'node:test'
import { NO_NODE } from '../support/no-node.js'
import { createProject } from '../support/project.js'
import { startVolt } from '../support/running.js'

const config = (value) => `export default ${value}`
const MODULE = { 'package.json': '{ "type": "module" }' }

async function succeeds(running) {
  const { code, stdout, stderr } = await running
  assert.equal(code, 0, stdout + stderr)
  assert.doesNotMatch(stderr, /warning/)
  return stdout.trim()
}

const PACKAGES = {
  'node_modules/where/package.json': JSON.stringify({ exports: { browser: './web.js', node: './node.js' } }),
  'node_modules/where/node.js': `const Emitter = require('events')
    exports.where = ['IN_PACKAGE', typeof new Emitter().on, typeof __dirname, require.resolve('path')].join(' ')`,
  'node_modules/old/package.json': '{ "name": "old" }',
  'node_modules/old/part.js': `module.exports = 'PART'`,
  'node_modules/events/package.json': '{ "name": "events" }',
  'node_modules/events/index.js': `throw new Error('A polyfill')`,
}

const SERVER = {
  ...MODULE,
  ...PACKAGES,
  'server.js': `import { readFileSync } from 'node:fs'; import { Worker } from 'node:worker_threads'
    import { where } from 'where'; import part from 'old/part'
    const data = readFileSync(new URL('./data.txt', import.meta.url), 'utf8')
    import('./lazy.js').then(({ lazy }) => new Worker(new URL('./worker.ts', import.meta.url)).on('message', (message) =>
      console.log([where, part, import.meta.env.SSR, process.env.NODE_ENV, data, lazy, message].join())))`,
  'data.txt': 'data',
  'worker.ts': `import { parentPort } from 'node:worker_threads'; parentPort!.postMessage('worker')`,
  'lazy.js': `import './lazy.css'; export const lazy = 'lazy'`,
  'lazy.css': 'a { top: 0 }',
}
const PRINTED = 'IN_PACKAGE function string path,PART,true,late,data,lazy,worker'
const env = { NODE_ENV: 'late' }

test('for Node, packages and built-ins stay imports that Node can load', async () => {
  const project = createProject(SERVER, { isolated: true })
  await succeeds(project.volt(['build', '--platform', 'node', '--entry', 'server.js']))
  assert.equal(await succeeds(project.node(['dist/server.js'], { env })), PRINTED)
  assert.doesNotMatch(project.read('dist/server.js'), /IN_PACKAGE|PART|document/)
  assert.deepEqual(
    readdirSync(project.path('dist')).filter((name) => name.endsWith('.css')),
    [],
  )

  project.write({
    'volt.config.js': config(`{ platform: 'node', entry: 'server.js', bundleDependencies: ['o*'] }`),
  })
  await succeeds(project.volt(['build']))
  assert.deepEqual(project.read('dist/server.js').match(/IN_PACKAGE|PART/g), ['PART'])
})

for (const [format, file] of [
  ['esm', 'server.js'],
  ['cjs', 'server.cjs'],
]) {
  test(`with everything bundled as ${format}, exec runs the output where there is no node_modules`, async () => {
    const settings = `{ platform: 'node', entry: 'server.js', format: '${format}', bundleDependencies: true }`
    const project = createProject({ ...SERVER, 'volt.config.js': config(settings) }, { isolated: true })
    await succeeds(project.volt(['build']))
    const deployed = createProject({}, { isolated: true })
    cpSync(project.path('dist'), deployed.dir, { recursive: true })
    assert.equal(await succeeds(deployed.volt(['exec', file], { env: { ...NO_NODE, ...env } })), PRINTED)
  })
}

test('a server renders with the class names, scope ids and URLs of the browser, and compiles shared modules once', async () => {
  const project = createProject({
    ...MODULE,
    'volt.config.js': config(
      `[{ platform: 'node', entry: 'server.js', outdir: 'dist/server' }, { base: '/app/', inlineLimit: 0, emptyOutdir: true }]`,
    ),
    'index.html': '<script type="module" src="/main.js"></script>',
    'main.js': `import * as all from './shared.js'; window.all = all`,
    'shared.js': `export { default as A } from './A.vue'; export { default as B } from './B.svelte'
      export { default as classes } from './a.module.css'; export { default as logo } from './logo.png'; export * from './plain.js'`,
    'plain.js': 'export const plain = 1',
    'server.js': `import { createSSRApp } from 'vue'; import { renderToString } from 'vue/server-renderer'; import { render } from 'svelte/server'
      import { A, B, classes, logo } from './shared.js'
      const context = {}
      console.log(await renderToString(createSSRApp(A), context), render(B).body, classes.box, logo, [...context.modules].join())`,
    'A.vue': '<template><i>{{ 1 + 1 }}</i></template><style scoped>i { top: 0 }</style>',
    'B.svelte': '<b>{1 + 2}</b><style>b { top: 0 }</style>',
    'a.module.css': '.box { background: url(./logo.png) }',
    'logo.png': 'png',
  })
  const { stderr } = await project.volt(['build', '--no-cache'], { env: { VOLT_PROFILE: '1' } })
  const [, scope, svelte, box, logo] =
    /^<i (data-v-\w+)>2<\/i> .*<b class="(svelte-\w+)">3.* (\S+) \/app\/(\S+) A\.vue$/.exec(
      await succeeds(project.node(['dist/server/server.js'])),
    )
  const css = project.read(`dist/${project.json('dist/manifest.json')['index.html'].css[0]}`)
  for (const name of [scope, svelte, box, `/app/${logo}`]) assert.ok(css.includes(name), name)
  assert.equal(project.read(`dist/${logo}`), 'png')
  assert.deepEqual(
    stderr.match(/modules.* \d+ reused/g).map((line) => / 0 reused/.test(line)),
    [true, false],
  )
})

test("one config's cleaning never removes another's files, and a clash is an error", async () => {
  const list = (first, second) =>
    config(`[{ ${first}, inlineLimit: 0 }, { ${second}, inlineLimit: 0, emptyOutdir: true }]`)
  const project = createProject({
    'volt.config.js': list(`entry: 'a.js'`, `entry: 'b.js'`),
    'a.js': `import url from './shared.png'; console.log('a', url)`,
    'b.js': `import url from './shared.png'; console.log('b', url)`,
    'shared.png': 'png',
  })
  const filesOf = (manifest) => Object.values(project.json(`dist/${manifest}`)).map(({ file }) => file)
  await succeeds(project.volt(['build']))
  const [oldScript] = filesOf('manifest-2.json')
  project.write({ 'b.js': `console.log('b')` })
  await succeeds(project.volt(['build']))
  const present = [...filesOf('manifest.json'), ...filesOf('manifest-2.json'), oldScript].map((file) =>
    existsSync(project.path(`dist/${file}`)),
  )
  assert.deepEqual(present, [true, true, true, false])

  project.write({
    'volt.config.js': list(`entry: { app: 'a.js' }, hash: false`, `entry: { app: 'b.js' }, hash: false`),
  })
  assert.match((await project.volt(['build'])).stderr, /error\[output-clash\][^]*dist\/app\.js/)
})

test('a watch builds again only the configs that an edit reaches', async (t) => {
  const project = createProject({
    'volt.config.js': config(
      `[{ entry: 'a.js', outdir: 'web' }, { entry: 'b.js', outdir: 'node', platform: 'node' }]`,
    ),
    'a.js': 'console.log(1)',
    'b.js': 'console.log(2)',
  })
  const volt = startVolt(t, project, ['build', '--watch', '--json'])
  await volt.printed(/\/node","files/)
  project.write({ 'b.js': 'console.log(3)' })
  assert.equal((await volt.printed(/"outdir":"[^"]*\/(\w+)"/))[1], 'node')
  assert.match(project.read('node/b.js'), /3/)
})

test('keys that cannot hold together are refused', async () => {
  const REFUSED = {
    "format: 'umd', preserveModules: true": /needs the format esm or cjs/,
    "bundleDependencies: ['a']": /is for platform: 'node'/,
    "platform: 'node', entry: 'index.html'": /HTML page cannot be built for Node/,
    "platform: 'node', entry: undefined": /needs an entry/,
    "format: 'cjs'": /cannot hold this file's top-level await[^]*main\.js/,
  }
  const project = createProject({ 'main.js': 'await 0', 'index.html': '' })
  for (const [keys, message] of Object.entries(REFUSED)) {
    project.write({ 'volt.config.js': config(`{ entry: 'main.js', ${keys} }`) })
    assert.match((await project.volt(['build'])).stderr, message)
  }
})

for (const format of ['esm', 'cjs']) {
  test(`in ${format}, a server knows its file and that it was started, wherever its code has gone`, async () => {
    const settings = `{ platform: 'node', entry: ['server.js', 'tool.cjs'], format: '${format}', fileNames: { entry: '[name].js', chunk: 'parts/[name]-[hash].js' } }`
    const project = createProject({
      'package.json': format === 'esm' ? MODULE['package.json'] : '{}',
      'volt.config.mjs': config(settings),
      'server.js': `import { basename } from 'node:path'; import { folder, isMain } from './paths.js'
        export const port = Math.abs(-1)
        const own = [basename(import.meta.url), basename(folder), import.meta.main, isMain]
        import('./route.js').then(({ route }) => console.log(own.join(), route))`,
      'paths.js': 'export const folder = import.meta.dirname, isMain = import.meta.main',
      'route.js': `import { port } from './server.js'; export const route = port`,
      'tool.cjs': `console.log(require.main === module, module !== require.main, require('./part.cjs'))`,
      'part.cjs': 'module.exports = require.main == module',
      'user.mjs': `import './dist/tool.js'`,
    })
    await succeeds(project.volt(['build']))
    assert.equal(await succeeds(project.node(['dist/server.js'])), 'server.js,dist,true,false 1')
    assert.equal(await succeeds(project.node(['dist/tool'])), 'true false false')
    assert.equal(await succeeds(project.node(['user.mjs'])), 'false true false')
    assert.equal(await succeeds(project.volt(['exec', 'dist/tool.js'], { env: NO_NODE })), 'true false false')
  })
}

test("a server gets the browser's URL and text of a stylesheet, in a list and from Vite's config", async () => {
  const files = {
    ...MODULE,
    'index.html': '<script type="module" src="/main.js"></script>',
    'main.js': `import url from './a.css?url'; import text from './a.css?inline'; console.log(url, text)`,
    'a.css': 'a { top: 0px }',
  }
  const list = config(`[{}, { platform: 'node', entry: 'main.js', outdir: 'server', minify: false }]`)
  const ofVolt = createProject({ ...files, 'volt.config.js': list })
  const ofVite = createProject({ ...files, 'vite.config.js': config('{}') })
  await succeeds(ofVite.volt(['build', '--ssr', 'main.js', '--outDir', 'server']))
  for (const project of [ofVolt, ofVite]) {
    await succeeds(project.volt(['build']))
    const [url, text] = (await succeeds(project.node(['server/main.js']))).split(' ')
    assert.equal(text, 'a{top:0}')
    assert.match(project.read(`dist${url}`), /^a\{top:0\}/)
  }
})

import assert from 'node:assert/strict'
import { existsSync } from 'node:fs'
import { test } from 'node:test'
import { waitForStyle } from '../support/app.js'
import { openPage, serveFolder } from '../support/browser.js'
import { buildProject, readOutput } from '../support/build.js'
import { createProject } from '../support/project.js'
import { buildApp, createApp, installPackages, openBuiltApp } from '../support/vite-apps.js'

const PAGE =
  '<!doctype html><html><head></head><body><h1>Title</h1><script type="module" src="/main.js"></script></body></html>'
const filesOf = (project) =>
  Object.keys(readOutput(project.path('dist')))
    .map((file) => file.replace(/-\w{8}\./, '-HASH.'))
    .sort()

test('a build says which config it read, and writes what Vite would', async () => {
  const project = createProject({
    'vite.config.ts': 'export default {}',
    'index.html': PAGE,
    'main.js': `import 'vite/modulepreload-polyfill'; import './a.css'; import('./lazy.js'); import(/* @vite-ignore */ \`./\${name}.js\`)`,
    'lazy.js': 'console.log(1)',
    'a.css': 'a { color: red }',
    'public/robots.txt': '',
    'dist/stale.txt': '',
  })
  const { stdout, stderr } = await buildApp(project)
  assert.match(stdout + stderr, /vite\.config\.ts/)
  assert.deepEqual(filesOf(project), [
    'assets/index-HASH.css',
    'assets/index-HASH.js',
    'assets/lazy-HASH.js',
    'index.html',
    'robots.txt',
  ])
})

test('a Volt config wins over a Vite config', async () => {
  const project = createProject({
    'vite.config.js': 'throw 1',
    'volt.config.js': `export default { outdir: 'own' }`,
    'index.html': '',
  })
  await buildApp(project)
  assert.ok(existsSync(project.path('own/index.html')))
})

test('packages import and require `vite` where it is not installed', async () => {
  const plugin = (name) =>
    `({ name: '${name}', config: () => ({ define: { ${name}: JSON.stringify(normalizePath('/a/../${name}')) } }) })`
  const project = createProject(
    {
      'node_modules/esm/package.json': '{ "type": "module", "main": "index.js" }',
      'node_modules/esm/index.js': `import { normalizePath } from 'vite'; import vue from '@vitejs/plugin-vue'; export default [vue(), ${plugin('ESM')}]`,
      'node_modules/cjs/index.js': `const { normalizePath } = require('vite'); module.exports = ${plugin('CJS')}`,
      'vite.config.js': `import a from 'esm'; import b from 'cjs'
        export default { plugins: [a, b], build: { rollupOptions: { input: 'main.js', output: { entryFileNames: 'main.mjs' } } } }`,
      'main.js': 'console.log(ESM, CJS)',
    },
    { isolated: true },
  )
  await buildApp(project)
  assert.equal((await project.node(['dist/main.mjs'])).stdout, '/ESM /CJS\n')

  project.write({ 'vite.required.cjs': `module.exports = { plugins: [require('cjs')], input: 'main.js' }` })
  await buildApp(project, ['--config', 'vite.required.cjs'])
})

test('file names, manualChunks, externals, define and a manifest', async () => {
  const project = createProject({
    'vite.config.js': `export default {
      define: { __LIST__: [1], 'import.meta.env.EXTRA': '"extra"' },
      assetsInclude: ['**/*.model'],
      build: {
        manifest: true, assetsInlineLimit: (file) => file.endsWith('.gif'), minify: false, sourcemap: 'hidden',
        rolldownOptions: {
          input: { app: 'main.js' },
          external: ['node:os'],
          output: {
            entryFileNames: '[name].mjs',
            chunkFileNames: ({ name }) => 'chunks/' + name + '.mjs',
            assetFileNames: ({ names }) => (names[0].endsWith('.model') ? 'models' : 'other') + '/[name][extname]',
            manualChunks: (id, { getModuleInfo }) => (id.includes('/node_modules/') && getModuleInfo(id).importers.length > 0 ? 'vendor' : undefined),
            banner: '/* banner */',
            footer: (chunk) => '/* end of ' + chunk.name + ' */',
          },
        },
      },
    }`,
    'main.js': `import { EOL } from 'node:os'; import { twice } from 'maths'; import model from './a.model'; import dot from './dot.gif'
      console.log(JSON.stringify([twice(2), EOL.length > 0, __LIST__, import.meta.env.EXTRA, model, dot.slice(0, 14)]))`,
    'node_modules/maths/index.js': 'export const twice = (n) => n * 2',
    'a.model': 'model',
    'dot.gif': 'GIF',
  })
  await buildApp(project)
  assert.deepEqual(
    filesOf(project).filter((file) => !/vendor.*map$/.test(file)),
    ['.vite/manifest.json', 'app.mjs', 'app.mjs.map', 'chunks/vendor.mjs', 'models/a.model'],
  )
  assert.deepEqual(JSON.parse((await project.node(['dist/app.mjs'])).stdout), [
    4,
    true,
    [1],
    'extra',
    '/models/a.model',
    'data:image/gif',
  ])
  assert.match(project.read('dist/app.mjs'), /^\/\* banner \*\/[^]*\/\* end of app \*\//)
  assert.equal(project.json('dist/.vite/manifest.json')['main.js'].file, 'app.mjs')
})

test("Rolldown's chunk groups, and an IIFE with globals", async () => {
  const files = {
    'main.js': `import { n } from 'lib'; console.log(n())`,
    'node_modules/lib/index.js': 'export const n = () => 1',
  }
  const configOf = (options) => ({
    'vite.config.js': `export default { build: { rollupOptions: { input: 'main.js', ${options} } } }`,
  })
  const grouped = createProject({
    ...files,
    ...configOf(
      `output: { codeSplitting: { groups: [{ name: 'all' }, { name: 'lib', test: /node_modules/, priority: 1 }] } }`,
    ),
  })
  await buildApp(grouped)
  assert.ok(filesOf(grouped).includes('assets/lib-HASH.js'))

  const iife = createProject({
    ...files,
    ...configOf(
      `external: (id) => id === 'lib', output: { format: 'iife', entryFileNames: 'a.cjs', globals: { lib: 'Lib' } }`,
    ),
  })
  await buildApp(iife)
  assert.equal(
    (await iife.node(['-e', `globalThis.Lib = { n: () => 2 }; require('./dist/a.cjs')`])).stdout,
    '2\n',
  )
})

test('CSS options and a relative base', async (t) => {
  const project = createProject({
    'vite.config.js': `export default {
      base: './',
      build: { cssCodeSplit: false },
      css: {
        modules: { localsConvention: 'camelCaseOnly', generateScopedName: 'own_[local]' },
        preprocessorOptions: { scss: { additionalData: '$size: 7;' } },
        postcss: { plugins: [{ postcssPlugin: 'swap', Declaration(d) { if (d.value === 'brand') d.value = 'rgb(1, 2, 3)' } }] },
      },
    }`,
    'index.html': PAGE,
    'main.js': `import names from './a.module.scss'; document.querySelector('h1').className = names.bigTitle; import('./lazy.js')`,
    'a.module.scss': '.big-title { tab-size: $size; color: brand }',
    'lazy.js': `import './lazy.css'`,
    'lazy.css': 'h1 { order: 2 }',
  })
  const page = await openBuiltApp(t, project, { prefix: '/any/where/' })
  for (const [property, value] of [
    ['tab-size', '7'],
    ['color', 'rgb(1, 2, 3)'],
    ['order', '2'],
  ])
    await waitForStyle(page, 'h1.own_big-title', property, value)
  assert.equal(filesOf(project).filter((file) => file.endsWith('.css')).length, 1)
  assert.deepEqual(page.errors, [])
})

test('transformIndexHtml runs before and after bundling, and hooks are told their environment', async (t) => {
  const project = createProject({
    'vite.config.js': `export default { plugins: [
      { name: 'pre', transformIndexHtml: { order: 'pre', handler: () => [{ tag: 'script', attrs: { type: 'module', src: '/added.js' } }] } },
      { name: 'post', transformIndexHtml: (html, { path, chunk, bundle }) => html.replace('Title', path + ' ' + (chunk.fileName in bundle)) },
      { name: 'env', transform(code, id, { ssr }) { return code.replace('WHERE', [this.environment.name, this.environment.config.command, ssr]) } },
    ] }`,
    'index.html': PAGE,
    'main.js': '',
    'added.js': `document.title = 'WHERE'`,
  })
  const page = await openBuiltApp(t, project)
  assert.deepEqual(
    [await page.textContent('h1'), await page.title()],
    ['/index.html true', 'client,build,false'],
  )
})

test('a plugin listed before vue() is given the component as it was written', async () => {
  const project = createProject({
    'vite.config.js': `import vue from '@vitejs/plugin-vue'
      const spy = (name) => ({ name, transform(code, id) { if (/\\.(vue|ts)$/.test(id)) console.log(name, id.split('/').pop(), /<template>|: number/.test(code)) } })
      export default { plugins: [spy('before'), vue(), spy('after')], build: { rollupOptions: { input: 'main.ts', external: ['vue'] } } }`,
    'main.ts': `import App from './App.vue'; const n: number = 1; console.log(App, n)`,
    'App.vue': '<template><p /></template>',
  })
  const { stdout } = await buildApp(project)
  assert.deepEqual(stdout.match(/^(before|after) .*/gm), [
    'before main.ts false',
    'after main.ts false',
    'before App.vue true',
    'after App.vue false',
  ])
})

test("plugin-react's Babel plugins run, and jsxInject is added", async () => {
  await installPackages()
  const project = createApp()
  project.write({
    'vite.config.js': `import react from '@vitejs/plugin-react'
      const shout = { visitor: { JSXText({ node }) { node.value = node.value.toUpperCase(); delete node.extra } } }
      export default {
        plugins: [react({ jsxRuntime: 'classic', babel: { plugins: [shout] } })],
        esbuild: { jsxInject: "import React from 'react'" },
        build: { rollupOptions: { input: 'main.tsx', output: { entryFileNames: 'main.mjs' } } },
      }`,
    'main.tsx': 'const p: any = <p>quiet</p>; console.log(p.props.children)',
  })
  await buildApp(project)
  assert.equal((await project.node(['dist/main.mjs'])).stdout, 'QUIET\n')
})

test('a chunk that is gone fires vite:preloadError', async (t) => {
  const project = createProject({
    'vite.config.js': 'export default {}',
    'index.html': PAGE,
    'main.js': `addEventListener('vite:preloadError', (event) => { event.preventDefault(); document.title = event.payload instanceof Error }); import('./lazy.js')`,
    'lazy.js': 'console.log(1)',
  })
  await buildApp(project)
  project.remove(
    `dist/${Object.keys(readOutput(project.path('dist'))).find((file) => file.includes('lazy'))}`,
  )
  const page = await openPage(t, await serveFolder(t, project.path('dist')))
  await page.waitForFunction(() => document.title === 'true')
})

test('warnings and refusals reach the terminal', async () => {
  const project = createProject({
    'vite.config.js': `export default { html: { cspNonce: 'n' } }`,
    'index.html': '',
  })
  const warned = await project.volt(['build'])
  assert.deepEqual([warned.code, warned.stderr.match(/html\.cspNonce/g).length], [0, 1])
  project.write({ 'vite.config.js': `export default { builder: {} }` })
  const refused = await project.volt(['build'])
  assert.equal(refused.code, 1)
  assert.match(refused.stderr, /several environments[^]*vite\.config\.js[^]*"builder"/)
})

test("plugins given to the API may import `vite` too, and a framework's real plugin is replaced", async () => {
  const project = createProject({
    'main.js': `import App from './App.vue'; console.log(App, WHERE)`,
    'App.vue': '<template><x-y /></template>',
  })
  const realVue = {
    name: 'vite:vue',
    api: { options: { template: { compilerOptions: { isCustomElement: () => true } } } },
    transform: () => assert.fail('The real plugin ran'),
  }
  const late = {
    name: 'late',
    config: async () => ({
      define: { WHERE: JSON.stringify(require('vite').normalizePath('/a/../found')) },
    }),
  }
  await buildProject(project, { entry: 'main.js', external: ['vue'], hash: false, plugins: [realVue, late] })
  assert.match(project.read('dist/main.js'), /\/found/)
  assert.doesNotMatch(project.read('dist/main.js'), /resolveComponent/)
})

test("JSX that the config keeps from Vite's compiler reaches the plugin that compiles it", async () => {
  const project = createProject({
    'vite.config.js': `export default {
      build: { rollupOptions: { input: 'main.tsx', external: ['vue'], output: { entryFileNames: 'main.mjs' } } },
      plugins: [{
        name: 'vite:vue-jsx',
        config: () => ({ esbuild: { include: /\\.ts$/ } }),
        transform: (code, id) => (id.endsWith('.tsx') ? code.replace(/<(\\w+) \\/>/, '"own $1"') : null),
      }],
    }`,
    'main.tsx': `import './App.vue'; console.log(<a />)`,
    'App.vue': '<script lang="tsx">console.log(<b />); export default {}</script>',
  })
  await buildApp(project)
  assert.equal((await project.node(['dist/main.mjs'])).stdout, 'own b\nown a\n')
})

test('a stylesheet that UnoCSS hands to vite:css-post takes the place of its placeholder', async () => {
  const project = createProject({
    'vite.config.js': `let receiver
      export default { plugins: [{
        name: 'unocss:global:build:generate',
        configResolved({ plugins }) { receiver = plugins.find(({ name }) => name === 'vite:css-post') },
        resolveId: (id) => (id === 'uno.css' ? '/__uno.css' : null),
        load: (id) => (id === '/__uno.css' ? '#--unocss--{layer:__ALL__}' : null),
        renderChunk(code, { modules }) { if (modules['/__uno.css']) receiver.transform('.p-4 { padding: 1rem }', '/__uno.css') },
      }] }`,
    'index.html': PAGE,
    'main.js': `import 'uno.css'`,
  })
  await buildApp(project)
  const [, css] = Object.entries(readOutput(project.path('dist'))).find(([file]) => file.endsWith('.css'))
  assert.equal(css.trim(), '.p-4{padding:1rem}')
})

/** Builds main.js with these plugins and options, which are source text, and gives what it prints. */
async function runBuilt(options, files, imports = '') {
  const project = createProject({
    'vite.config.js': `${imports}
      import { mergeConfig } from 'vite'
      export default mergeConfig({ build: { rollupOptions: { input: 'main.js', output: { entryFileNames: 'main.mjs' } } } }, ${options})`,
    ...files,
  })
  await buildApp(project)
  return { project, printed: (await project.node(['dist/main.mjs'])).stdout.trim() }
}

test('a define that is undefined or null is still replaced', async () => {
  const { printed } = await runBuilt(
    `{ define: { A: undefined, 'process.env.B': undefined, KEPT: '1' }, plugins: [{ name: 'p', config: () => ({ define: { C: undefined, D: null, KEPT: undefined } }) }] }`,
    { 'main.js': `globalThis.process = undefined; console.log(A, process.env.B, C, D, KEPT)` },
  )
  assert.equal(printed, 'undefined undefined undefined null 1')
})

test("plugins find Vite's internal ones, and the hooks that they wrap run in their place", async () => {
  const plugin = `{
    name: 'wrapper',
    configResolved({ plugins }) {
      const wrap = (name, hook, wrapper) => {
        const plugin = plugins.find((one) => one.name === name)
        const original = plugin[hook]
        plugin[hook] = async function (...args) { return wrapper.call(this, await original.apply(this, args), ...args) }
      }
      wrap('vite:esbuild', 'transform', ({ code }) => code.replace('typed', 'wrapped'))
      wrap('vite:json', 'transform', ({ code }) => code + '; export const added = 2')
      wrap('vite:build-import-analysis', 'generateBundle', function (_result, _options, bundle) {
        this.emitFile({ type: 'asset', fileName: 'seen.json', source: JSON.stringify([Object.keys(bundle), parsed.sort()]) })
      })
    },
    moduleParsed({ id, importedIds }) { parsed.push(id.split('/').pop() + importedIds.length) },
    generateBundle: { order: 'post', handler() { this.emitFile({ type: 'asset', fileName: 'late.txt', source: '' }) } },
  }`
  const { project, printed } = await runBuilt(
    `{ plugins: [${plugin}] }`,
    {
      'main.js': `import word from './a.ts'; import { own, added } from './b.json'; console.log(word, own, added)`,
      'a.ts': `export default 'typed' as string`,
      'b.json': '{ "own": 1 }',
    },
    'const parsed = []',
  )
  assert.equal(printed, 'wrapped 1 2')
  assert.deepEqual(project.json('dist/seen.json'), [
    ['main.mjs', 'late.txt'],
    ['a.ts0', 'b.json0', 'main.js2'],
  ])

  project.write({
    'vite.config.js': `export default { input: 'a.ts', plugins: [{ name: 'p', configResolved({ plugins }) {
      plugins.find(({ name }) => name === 'vite:css-post').renderChunk = () => {} } }] }`,
  })
  assert.match(
    (await project.volt(['build'])).stderr,
    /replaced the renderChunk hook of Vite's own "vite:css-post"/,
  )
})

test("a plugin's own build() gives its output or writes a library's script, and its own files stay", async () => {
  const plugin = `{
    name: 'nested',
    async generateBundle({ dir }, bundle) {
      const { output } = await build({ build: { write: false, rollupOptions: { input: 'extra.js', output: { format: 'iife' } } } })
      bundle['main.mjs'].code += output[0].code
      mkdirSync(dir, { recursive: true })
      writeFileSync(dir + '/stats.txt', '')
    },
    closeBundle: () => build({ build: { emptyOutDir: false, lib: { entry: 'extra.js', formats: ['es'], fileName: 'sw' } } }),
  }`
  const { project, printed } = await runBuilt(
    `{ plugins: [${plugin}] }`,
    { 'main.js': 'console.log(1)', 'extra.js': 'console.log(2)', 'dist/stale.txt': '' },
    `import { build } from 'vite'; import { mkdirSync, writeFileSync } from 'node:fs'`,
  )
  assert.equal(printed, '1\n2')
  assert.deepEqual(filesOf(project), ['main.mjs', 'stats.txt', 'sw.js'])
})

test('options mean what they did in the Vite that the project asks for', async () => {
  const files = {
    'main.js': `import a from 'by-exports'; import b from 'by-field'; console.log(a, b)`,
    'node_modules/by-exports/package.json': '{ "exports": { "browser": "./web.js", "default": "./any.js" } }',
    'node_modules/by-field/package.json': '{ "browser": "./web.js", "main": "./any.js" }',
  }
  for (const name of ['by-exports/web', 'by-exports/any', 'by-field/web', 'by-field/any'])
    files[`node_modules/${name}.js`] = `export default '${name.slice(-3)}'`
  const options = `{ resolve: { conditions: ['own'], mainFields: ['module'] }, build: { manifest: true } }`
  for (const [major, expected, manifest] of [
    [4, 'web web', 'manifest.json'],
    [5, 'web any', '.vite/manifest.json'],
    [6, 'any any', '.vite/manifest.json'],
  ]) {
    const { project, printed } = await runBuilt(options, {
      ...files,
      'package.json': `{ "devDependencies": { "vite": "^${major}.1.0" } }`,
    })
    assert.deepEqual(
      [printed, filesOf(project).filter((file) => file.endsWith('.json'))],
      [expected, [manifest]],
    )
  }
})

test("closeBundle hooks overlap as in the project's own Vite, unless they ask to wait", async () => {
  for (const [major, expected] of [
    [7, 'a b /a /b c /c'],
    [8, 'a /a b /b c /c'],
  ]) {
    const project = createProject({
      'package.json': `{ "type": "module", "devDependencies": { "vite": "^${major}.1.0" } }`,
      'index.html': PAGE,
      'main.js': 'console.log(1)',
      'vite.config.js': `
        import { appendFileSync } from 'node:fs'
        import { setImmediate as nextTurn } from 'node:timers/promises'
        const note = (text) => appendFileSync(import.meta.dirname + '/log', text + ' ')
        const noting = (name, sequential) => ({
          name,
          closeBundle: { sequential, handler: async () => (note(name), await nextTurn(), note('/' + name)) },
        })
        export default { plugins: [noting('a'), noting('b'), noting('c', true)] }`,
    })
    const { code, stderr } = await project.volt(['build'])
    assert.equal(code, 0, stderr)
    assert.equal(project.read('log').trim(), expected)
  }
})

test("a plugin's ES wrapper gets all the exports of its CommonJS file, as in Node", async () => {
  const { printed } = await runBuilt(
    `{ define: { FOUND: JSON.stringify(plugin() + named) } }`,
    {
      'main.js': 'console.log(FOUND)',
      'node_modules/wrapped/package.json': '{ "exports": "./wrapper.mjs" }',
      'node_modules/wrapped/index.js': `exports.__esModule = true; exports.default = () => 'a'; exports.named = 'b'`,
      'node_modules/wrapped/wrapper.mjs': `// é\nimport all from './index.js'; export default all.default; export const { named } = all`,
    },
    `import plugin, { named } from 'wrapped'`,
  )
  assert.equal(printed, 'ab')
})

test("a plugin finds Vue's compiler in the options of vue()", async () => {
  const plugin = `{ name: 'blocks', configResolved(config) {
    const { compiler } = config.plugins.find(({ name }) => name === 'vite:vue').api.options
    config.define.BLOCK = JSON.stringify(compiler.parse('<template /><i18n>a</i18n>').descriptor.customBlocks[0].type)
  } }`
  const files = { 'main.js': 'console.log(BLOCK)' }
  const { printed } = await runBuilt(
    `{ plugins: [vue(), ${plugin}] }`,
    files,
    `import vue from '@vitejs/plugin-vue'`,
  )
  assert.equal(printed, 'i18n')
})

import assert from 'node:assert/strict'
import { test } from 'node:test'
import { loadProject } from '../../lib/src/project/load-project.js'
import { createProject } from '../support/project.js'

/** Opens a project whose vite.config.js exports `options`, which is source text. */
async function open(options, { files, name = 'vite.config.js', imports = '', ...request } = {}) {
  const project = createProject({
    'index.html': '',
    [name]: `${imports}\nexport default ${options}`,
    ...files,
  })
  const { config } = await loadProject({ command: 'build', cwd: project.dir, ...request })
  const warnings = []
  config.plugins
    .find((plugin) => plugin.name === 'vite:warnings')
    ?.buildStart.call({ warn: ({ message }) => warnings.push(message) })
  return { config, dir: project.dir, warnings }
}

const lacking = ({ warnings }) => warnings.map((message) => /"(.*)"/.exec(message)[1])

test("Vite's defaults hold", async () => {
  const { config, dir, warnings } = await open('{}', { files: { '.env': 'VITE_A=1\nVOLT_B=2\nSECRET=3' } })
  assert.deepEqual(config.env, {
    VITE_A: '1',
    BASE_URL: '/',
    MODE: 'production',
    DEV: false,
    PROD: true,
    SSR: false,
  })
  assert.deepEqual(
    [
      config.outdir,
      config.assetsDir,
      config.publicDir,
      config.base,
      config.sourcemap,
      config.manifest,
      config.emptyOutdir,
    ],
    [`${dir}/dist`, 'assets', `${dir}/public`, '/', false, false, true],
  )
  assert.ok(config.target.includes('safari16.4'))
  assert.deepEqual(warnings, [])
})

test('paths are relative to root, and an outDir outside it is not emptied', async () => {
  const { config, dir } = await open(
    `{ root: 'web', publicDir: 'static', envDir: '..', envPrefix: ['APP_'], build: { outDir: '../out', manifest: true, rollupOptions: { input: { admin: 'admin.js', site: 'web/site.js' } } } }`,
    { files: { 'web/admin.js': '', 'web/site.js': '', '.env.production': 'APP_A=1\nVITE_B=2' } },
  )
  assert.deepEqual(
    [config.root, config.publicDir, config.outdir],
    [`${dir}/web`, `${dir}/web/static`, `${dir}/out`],
  )
  assert.deepEqual(config.entries, [
    { name: 'admin', path: `${dir}/web/admin.js` },
    { name: 'site', path: `${dir}/web/site.js` },
  ])
  assert.deepEqual([config.env.APP_A, config.env.VITE_B], ['1', undefined])
  assert.deepEqual([config.manifest, config.emptyOutdir], ['.vite/manifest.json', false])
})

test('a config may be a function or a promise, in TypeScript or CommonJS, with local imports', async () => {
  const files = { 'settings.ts': 'export const folder: string = "out"' }
  const imports = `import { defineConfig } from 'vite'; import { folder } from './settings'`
  const options =
    'defineConfig(async ({ command, mode }) => ({ build: { outDir: `${__dirname}/${folder}-${command}-${mode}` } }))'
  const served = await open(options, { name: 'vite.config.mts', files, imports, command: 'dev' })
  assert.equal(served.config.outdir, `${served.dir}/out-serve-development`)
  assert.ok(served.config.configDependencies.includes(`${served.dir}/settings.ts`))
  assert.equal((await open(`Promise.resolve({ base: '/a' })`)).config.base, '/a/')

  const project = createProject({
    'vite.config.cjs': `const vue = require('@vitejs/plugin-vue')\nmodule.exports = require('vite').defineConfig({ plugins: [vue()] })`,
  })
  assert.deepEqual((await loadProject({ command: 'dev', cwd: project.dir })).config.dedupe, ['vue'])
})

test('a build is for production under any mode, unless NODE_ENV says otherwise', async () => {
  const overrides = { mode: 'development' }
  assert.equal((await open('{}', { overrides })).config.production, true)
  const { config } = await open('{}', { overrides, files: { '.env.development': 'NODE_ENV=development' } })
  assert.deepEqual([config.env.DEV, config.define['process.env.NODE_ENV']], [true, '"development"'])
  assert.equal((await open(`{ base: process.env.NODE_ENV }`)).config.base, '/production/')
})

test('flags win over the config and over plugins', async () => {
  const options = `{ base: '/a/', plugins: [{ name: 'p', config: () => ({ base: '/b/', build: { minify: true } }) }] }`
  const { config } = await open(options, { overrides: { base: '/c/', minify: false } })
  assert.deepEqual([config.base, config.minify], ['/c/', false])
})

test('resolve options', async () => {
  const { config, dir } = await open(
    `{ resolve: { alias: { '@': '/src', '~/': __dirname + '/src/', lib: './src/lib', vue: 'vue/dist/vue.js' }, conditions: ['own', 'development|production'], extensions: ['.vue'], mainFields: ['module'], dedupe: ['a'], preserveSymlinks: true } }`,
    { files: { 'src/lib/index.js': '' } },
  )
  assert.deepEqual(Object.fromEntries(config.aliases.map(({ find, replacement }) => [find, replacement])), {
    '@': `${dir}/src`,
    '~': `${dir}/src`,
    lib: `${dir}/src/lib`,
    vue: 'vue/dist/vue.js',
  })
  assert.deepEqual(config.conditions, ['svelte', 'own', 'production'])
  assert.deepEqual(
    [config.extensions, config.mainFields, config.dedupe, config.preserveSymlinks],
    [['.vue'], ['svelte', 'module', 'main'], ['a'], true],
  )
})

test('server and preview options', async () => {
  const options = `{
    base: 'https://cdn.example/app/',
    server: {
      https: { cert: 'index.html', key: 'text' }, host: '127.0.0.1', port: 4001, strictPort: true, allowedHosts: ['.app.test'], headers: { 'x-a': 1 },
      cors: { origin: ['https://app.example'] }, watch: { usePolling: true, interval: 250 }, fs: { allow: ['..', 'docs'] },
      proxy: { '/api': 'http://localhost:4000', '^/v\\\\d': { target: 'http://localhost:4002', rewrite: (path) => path.slice(3) } },
    },
    preview: { port: 4003, headers: { 'x-b': '2' } },
  }`
  const {
    config: { server },
    dir,
  } = await open(options, { command: 'dev' })
  assert.deepEqual([server.host, server.port, server.prefix, server.poll], ['127.0.0.1', 4001, '/app/', 250])
  assert.deepEqual(
    [server.allowedHosts, server.allowedOrigins, server.headers],
    [['.app.test'], ['https://app.example'], { 'x-a': '1' }],
  )
  assert.deepEqual([server.https.cert, server.https.key, server.portIsHint], [Buffer.alloc(0), 'text', false])
  assert.deepEqual(server.allow, [`${dir}/docs`])
  assert.deepEqual(server.proxy[0], {
    match: '/api',
    target: 'http://localhost:4000',
    changeOrigin: true,
    xfwd: false,
  })
  assert.deepEqual([server.proxy[1].match, server.proxy[1].rewrite('/v1/users')], [/^\/v\d/, '/users'])

  const preview = (await open(options, { preview: true })).config.server
  assert.deepEqual([preview.port, preview.headers, preview.proxy.length], [4003, { 'x-b': '2' }, 2])
})

test('JSX options, under esbuild or oxc', async () => {
  assert.deepEqual((await open(`{ esbuild: { jsxFactory: 'h', jsxFragment: 'F' } }`)).config.jsx, {
    runtime: 'classic',
    pragma: 'h',
    pragmaFrag: 'F',
  })
  assert.deepEqual((await open(`{ oxc: { jsx: { importSource: 'preact' } } }`)).config.jsx, {
    importSource: 'preact',
  })
  assert.deepEqual((await open(`{ esbuild: { loader: 'jsx', include: /src/ } }`)).config.loaders, {
    '.js': 'jsx',
  })
})

test('framework plugins need not be installed, and hand their options to the built-ins', async () => {
  const imports = `import vue from '@vitejs/plugin-vue'
    import react from '@vitejs/plugin-react-swc'
    import tailwind from '@tailwindcss/vite'
    import { svelte } from '@sveltejs/vite-plugin-svelte'`
  const opened = await open(
    `{ plugins: [vue({ template: { compilerOptions: { comments: true } } }), react({ jsxImportSource: '@emotion/react', plugins: [['a', {}]] }), svelte({ compilerOptions: { runes: true } }), tailwind()] }`,
    { imports },
  )
  assert.deepEqual(opened.config.vue.compilerOptions, { comments: true })
  assert.deepEqual(opened.config.jsx, { runtime: 'automatic', importSource: '@emotion/react' })
  assert.deepEqual(opened.config.svelte, { compilerOptions: { runes: true } })
  assert.deepEqual(lacking(opened), ['react({ plugins })'])
})

test('what plugins change counts: returned, mutated, for the client environment, or once resolved', async () => {
  const { config, dir } = await open(`{
    resolve: { alias: [{ find: 'a', replacement: 'mine' }] },
    build: { rollupOptions: { output: { entryFileNames: 'e.js' } } },
    plugins: [
      { name: 'late', enforce: 'post', config: (config) => ({ define: { SEEN: JSON.stringify(config.base) } }) },
      { name: 'mutates', config(config) { config.base = '/b/'; config.build.rollupOptions.output.chunkFileNames = 'c.js' } },
      { name: 'returns', config: () => ({ resolve: { alias: { b: 'theirs' } }, build: { rolldownOptions: { output: { assetFileNames: 'a' } } } }) },
      { name: 'client', configEnvironment: (name) => ({ build: { outDir: name } }) },
      { name: 'resolved', configResolved(config) { config.build.sourcemap = 'hidden' } },
      { name: 'rollup', options: (options) => ({ ...options, input: 'virtual:app' }) },
      { name: 'other', apply: (config, { command }) => command === 'serve', config: () => ({ base: '/never/' }) },
      { name: 'ssr', applyToEnvironment: ({ name }) => name === 'ssr', transform() {} },
    ],
  }`)
  assert.deepEqual(
    [config.base, config.define.SEEN, config.outdir, config.sourcemap],
    ['/b/', '"/b/"', `${dir}/client`, 'hidden'],
  )
  assert.deepEqual(
    config.aliases.map(({ find }) => find),
    ['b', 'a'],
  )
  assert.deepEqual(config.fileNames, { entry: 'e.js', chunk: 'c.js', asset: 'a' })
  assert.deepEqual(config.entries, [{ name: 'app', path: 'virtual:app' }])
  assert.ok(!config.plugins.some(({ name }) => name === 'ssr'))
})

test("in a Volt config, plugins read Volt's settings and change only what they name", async () => {
  const { config, dir } = await open(
    `{ entry: { 'js/app': 'app.js' }, outdir: 'out', aliases: { '@': './src' }, define: { A: '1' }, plugins: [{
      name: 'p',
      config: () => ({ define: { B: 2 }, resolve: { alias: { b: 'c' }, conditions: ['own'] } }),
      configResolved(config) { config.define.SEEN = JSON.stringify([config.build.outDir, config.build.sourcemap, config.command]) },
    }] }`,
    { name: 'volt.config.js', files: { 'app.js': '' } },
  )
  assert.deepEqual(JSON.parse(config.define.SEEN), [`${dir}/out`, true, 'build'])
  assert.deepEqual([config.define.A, config.define.B], ['1', '2'])
  assert.deepEqual(
    config.aliases.map(({ find }) => find),
    ['b', '@'],
  )
  assert.ok(config.conditions.includes('own') && config.conditions.includes('browser'))
  assert.deepEqual(config.entries, [{ name: 'js/app', path: `${dir}/app.js` }])
  assert.deepEqual(
    [
      config.base,
      config.assetsDir,
      config.manifest,
      config.emptyOutdir,
      config.target,
      config.envPrefix,
      config.fileNames,
    ],
    [undefined, '', 'manifest.json', false, ['es2022'], ['VOLT_'], {}],
  )
})

test('an option that Volt lacks is named once, and one that it has no need of is silent', async () => {
  const options = `{
    test: { environment: 'jsdom' }, optimizeDeps: { include: ['a'] }, ssr: { noExternal: true }, clearScreen: false,
    html: { cspNonce: 'n' }, css: { devSourcemap: true, modules: { hashPrefix: 'p' } }, experimental: { renderBuiltUrl() {} },
    server: { warmup: {}, fs: { strict: false }, watch: { ignored: ['!**/node_modules/a/**'] }, hmr: { port: 1 }, proxy: { '/a': { target: 'http://localhost:1', ws: true, bypass() {} } } },
    build: { chunkSizeWarningLimit: 1, ssrManifest: false, rollupOptions: { onwarn() {}, treeshake: false, output: { format: 'system' } } },
  }`
  const inBoth = ['css.modules.hashPrefix', 'html.cspNonce', 'experimental.renderBuiltUrl']
  assert.deepEqual(lacking(await open(options)), [
    ...inBoth,
    'build.rollupOptions.treeshake',
    'build.rollupOptions.output.format',
  ])
  assert.deepEqual(lacking(await open(options, { command: 'dev' })), [
    ...inBoth,
    'server.fs.strict',
    'server.watch',
  ])
})

test('a hook that Volt does not run is named with its plugin', async () => {
  const { warnings } = await open(`{ plugins: [{ name: 'spy', resolveFileUrl() {}, transform() {} }] }`, {
    name: 'volt.config.js',
  })
  assert.deepEqual(warnings, ['Volt does not run the resolveFileUrl hook of the plugin "spy"'])
})

test('meta-frameworks are refused', async () => {
  await assert.rejects(
    open(`{ plugins: [sveltekit()] }`, { imports: `import { sveltekit } from '@sveltejs/kit/vite'` }),
    /does not support SvelteKit/,
  )
  await assert.rejects(open(`{ plugins: [{ name: 'astro:build' }] }`), /does not support Astro/)
})

test('a config hook that throws is named', async () => {
  await assert.rejects(
    open(`{ plugins: [{ name: 'moody', configResolved() { throw new Error('No') } }] }`),
    ({ diagnostics: [error] }) => {
      assert.equal(error.message, '[moody] No')
      assert.match(error.notes[0], /configResolved hook of the plugin "moody"/)
      return true
    },
  )
})

test("a config with only Volt's plugins keeps them as they are", async () => {
  const project = createProject({ 'index.html': '' })
  const pluginsOf = async (plugin) =>
    (await loadProject({ command: 'dev', cwd: project.dir, inline: { plugins: [plugin] } })).config.plugins
  const plain = { name: 'plain', transform() {} }
  assert.deepEqual(await pluginsOf(plain), [plain])
  assert.ok((await pluginsOf({ ...plain, configureServer() {} })).some(({ name }) => name === 'vite:server'))
})

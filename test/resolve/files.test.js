import assert from 'node:assert/strict'
import { test } from 'node:test'
import { pathToFileURL } from 'node:url'
import { diagnosticsFrom } from '../support/diagnostics.js'
import { empty, resolving } from './setup.js'

test('probes extensions, TypeScript twins and folders', async () => {
  const { find } = await resolving({
    ...empty(
      'src/a.ts',
      'src/a/index.js',
      'src/b.js',
      'src/b.ts',
      'src/c.tsx',
      'src/d.mts',
      'src/e.service.ts',
    ),
    ...empty('src/index.ts', 'src/lib/main.js', 'src/LOUD.TS', 'up.json'),
    'src/lib/package.json': { main: 'main' },
  })
  const expected = {
    './a': 'src/a.ts',
    './a/': 'src/a/index.js',
    './a.js': 'src/a.ts',
    './b.js': 'src/b.js',
    './c.js': 'src/c.tsx',
    './c.jsx': 'src/c.tsx',
    './d.mjs': 'src/d.mts',
    './e.service': 'src/e.service.ts',
    '.': 'src/index.ts',
    './lib': 'src/lib/main.js',
    './LOUD': 'src/LOUD.TS',
    '../up': 'up.json',
    './a/../b.ts': 'src/b.ts',
    './missing': undefined,
    'a.ts': undefined,
    '': undefined,
  }
  for (const [specifier, file] of Object.entries(expected)) assert.equal(find(specifier), file, specifier)
  assert.equal(find('..', 'src/a/index.js'), 'src/index.ts')
})

test('keeps queries, and takes names with spaces, # and % as they are', async () => {
  const { find, project } = await resolving(
    empty('src/a b.svg', 'src/c#d/e#f.js', 'src/50%.js', 'src/x%20y.js', 'src/cafe\u0301.js'),
  )
  assert.equal(find('./a b.svg?url&x=/y'), 'src/a b.svg?url&x=/y')
  assert.equal(find('./a%20b.svg#icon'), 'src/a b.svg')
  assert.equal(find('./c#d/e#f'), 'src/c#d/e#f.js')
  assert.equal(find('../50%', 'src/c#d/e#f.js?query=a/b'), 'src/50%.js')
  assert.equal(find('./x%20y.js'), 'src/x%20y.js')
  assert.equal(find('./caf\u00e9'), 'src/cafe\u0301.js')
  assert.equal(find(pathToFileURL(project.path('src/a b.svg')).href), 'src/a b.svg')
})

test('a leading slash means root, or else the file system', async () => {
  const { find, project, resolver } = await resolving(empty('web/src/main.ts', 'other.js'), { root: 'web' })
  assert.equal(find('/src/main'), 'web/src/main.ts')
  assert.equal(find(project.path('other.js')), 'other.js')
  assert.equal(resolver.resolve('./src/main', '\0virtual:x').id, project.path('web/src/main.ts'))
  assert.equal(resolver.resolve('web/src/main', undefined, 'entry').id, project.path('web/src/main.ts'))
})

test('URLs and the names, patterns and expressions of `external` stay as they are', async () => {
  const external = ['phoenix', '/fonts/*', /^cdn:/g, { react: 'React', 'react/jsx-runtime': 'Jsx' }]
  const { resolve } = await resolving(empty('node_modules/phoenix_html/index.js'), { external })
  for (const id of [
    'https://a.test/x.js',
    '//a.test/x',
    'data:text/javascript,',
    'phoenix',
    'phoenix/sub',
    '/fonts/a/b.woff2',
    'cdn:a',
    'cdn:b',
  ]) {
    assert.deepEqual(resolve(id), { id, external: true })
  }
  assert.equal(resolve('phoenix_html').external, undefined)
  assert.equal(resolve('react').global, 'React')
  assert.equal(resolve('react/other'), undefined)
  assert.equal(resolve('react/jsx-runtime').global, 'Jsx')
})

test('aliases match whole segments, longest first, and lead to paths or packages', async () => {
  const files = empty(
    'src/a.ts',
    'ui/a.ts',
    'node_modules/preact/compat.js',
    'node_modules/@scope/a/index.js',
    'node_modules/vue/full.js',
  )
  const aliases = { '@': 'src', '@/ui': './ui', '~/*': 'src/*', react: 'preact/compat', vue: 'vue/full.js' }
  const { find, resolver, project } = await resolving(files, { aliases })
  assert.equal(find('@/a?raw'), 'src/a.ts?raw')
  assert.equal(find('@/ui/a'), 'ui/a.ts')
  assert.equal(find('~/a'), 'src/a.ts')
  assert.equal(find('@scope/a'), 'node_modules/@scope/a/index.js')
  assert.equal(find('react'), 'node_modules/preact/compat.js')
  assert.equal(find('vue'), 'node_modules/vue/full.js')
  assert.equal(find('vue/full.js'), 'node_modules/vue/full.js')
  assert.equal(resolver.resolve('@/ui', project.path('src/a.ts'), 'folder').id, project.path('ui'))

  const listed = await resolving(files, { aliases: [{ find: /^view:(.*)$/, replacement: 'ui/$1.ts' }] })
  assert.equal(listed.find('view:a'), 'ui/a.ts')
})

test('stylesheets try a relative path, then the `style` condition and field', async () => {
  const { find } = await resolving(
    {
      ...empty('src/a/b.css', 'node_modules/a/b.css', 'node_modules/a/c.css', 'deps/plain/theme.css'),
      ...empty(
        'node_modules/field/s.css',
        'node_modules/field/m.js',
        'node_modules/map/s.css',
        'node_modules/map/m.js',
      ),
      'node_modules/field/package.json': { main: 'm.js', style: 's.css' },
      'node_modules/map/package.json': { exports: { style: './s.css', default: './m.js' } },
    },
    { resolveDirs: ['deps'] },
  )
  const style = (specifier) => find(specifier, 'src/app.css', 'style')
  assert.equal(style('a/b.css'), 'src/a/b.css')
  assert.equal(style('a/c'), 'node_modules/a/c.css')
  assert.equal(style('~a/b.css'), 'node_modules/a/b.css')
  assert.equal(style('field'), 'node_modules/field/s.css')
  assert.equal(style('map'), 'node_modules/map/s.css')
  assert.equal(style('plain/theme.css'), 'deps/plain/theme.css')
  assert.equal(find('map'), 'node_modules/map/m.js')
})

test('links lead to the real file, and a loop of links is named', async () => {
  const links = {
    'src/file.js': '../real/a.js',
    'src/folder': '../real',
    'src/loop.js': 'loop.js',
    'src/round': 'round',
  }
  const { find } = await resolving(empty('real/a.js'), {}, links)
  assert.equal(find('./file'), 'real/a.js')
  assert.equal(find('./folder/a'), 'real/a.js')
  for (const specifier of ['./loop', './round/a']) {
    const [{ code }] = await diagnosticsFrom(() => find(specifier))
    assert.equal(code, 'symlink-loop')
  }
})

test('a new file is seen after `invalidate`', async () => {
  const { find, project, resolver } = await resolving(empty('src/a.ts'), { aliases: { '@gen': 'generated' } })
  assert.equal(find('./a'), 'src/a.ts')
  project.write(empty('src/a.js', 'generated/b.js'))
  resolver.invalidate()
  assert.equal(find('@gen/b'), 'generated/b.js')
  assert.equal(find('./a'), 'src/a.js')
})

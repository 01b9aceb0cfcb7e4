import assert from 'node:assert/strict'
import { test } from 'node:test'
import { diagnosticsFrom, placeOf } from '../support/diagnostics.js'
import { empty, resolving } from './setup.js'

test('`paths` takes the best pattern, tries each target, and falls through on a miss', async () => {
  const paths = {
    '@/*': ['./gen/*', './src/*'],
    '@/ui/*': ['./ui/*'],
    exact: ['./src/a.ts'],
    '*': ['./types/*'],
    typed: ['./typed.d.ts'],
  }
  const { find } = await resolving({
    'tsconfig.json': `// comment\n{ "compilerOptions": { "paths": ${JSON.stringify(paths)}, }, }`,
    ...empty(
      'src/a.ts',
      'ui/a.ts',
      'src/ui/a.ts',
      'typed.d.ts',
      'node_modules/dep/index.js',
      'node_modules/typed/index.js',
    ),
  })
  assert.equal(find('@/a.js'), 'src/a.ts')
  assert.equal(find('@/ui/a'), 'ui/a.ts')
  assert.equal(find('exact'), 'src/a.ts')
  assert.equal(find('dep'), 'node_modules/dep/index.js')
  assert.equal(find('typed'), 'node_modules/typed/index.js')
  assert.equal(find('@/a', 'node_modules/dep/index.js'), undefined)
})

test('`extends` takes files, packages and lists, each path relative to the file that set it', async () => {
  const { find, resolver, project } = await resolving({
    'web/tsconfig.json': {
      extends: ['@tsconfig/base', '../configs/paths'],
      compilerOptions: { jsxImportSource: 'preact' },
    },
    'configs/paths.json': {
      compilerOptions: { paths: { 'lib/*': ['../lib/*'], 'own/*': ['${configDir}/*'] } },
    },
    'node_modules/@tsconfig/base/tsconfig.json': {
      compilerOptions: { jsx: 'react-jsx', jsxImportSource: 'react', target: 'ES2020' },
    },
    ...empty('lib/a.ts', 'web/b.ts'),
  })
  assert.equal(find('lib/a', 'web/b.ts'), 'lib/a.ts')
  assert.equal(find('own/b', 'web/b.ts'), 'web/b.ts')
  const options = resolver.tsOptions(project.path('web/b.ts'))
  assert.deepEqual(
    [options.jsx, options.jsxImportSource, options.useDefineForClassFields],
    ['react-jsx', 'preact', false],
  )
  assert.equal(resolver.tsOptions(project.path('web/deep/c.vue?lang.ts')), options)
  assert.equal(resolver.tsOptions(project.path('lib/a.ts')).useDefineForClassFields, true)
})

test('`references` give each file the tsconfig that includes it', async () => {
  const { find } = await resolving({
    'tsconfig.json': {
      files: [],
      references: [{ path: './tsconfig.app.json' }, { path: './tools' }, { path: '.' }],
    },
    'tsconfig.app.json': {
      include: ['src/**/*.ts'],
      exclude: ['src/*.test.ts'],
      compilerOptions: { paths: { x: ['./app.ts'] } },
    },
    'tools/tsconfig.json': { files: ['../src/a.test.ts'], compilerOptions: { paths: { x: ['./tool.ts'] } } },
    ...empty('app.ts', 'tools/tool.ts'),
  })
  assert.equal(find('x', 'src/a.ts'), 'app.ts')
  assert.equal(find('x', 'src/a.test.ts'), 'tools/tool.ts')
  assert.equal(find('x', 'src/App.vue'), 'app.ts')
  assert.equal(find('x', 'other/a.ts'), undefined)
})

test('`baseUrl` works, from jsconfig.json and in UTF-16 too', async () => {
  const text = '\ufeff{\r\n"compilerOptions": { "baseUrl": "src", "paths": { "~/*": ["*"] } }\r\n}'
  const { find } = await resolving({ 'jsconfig.json': Buffer.from(text, 'utf16le'), 'src/ui/a.js': '' })
  assert.equal(find('ui/a'), 'src/ui/a.js')
  assert.equal(find('~/ui/a'), 'src/ui/a.js')
})

test('a broken tsconfig, a missing parent and a loop each point at the place', async () => {
  const failure = async (files) => {
    const { find } = await resolving(files)
    const [diagnostic] = await diagnosticsFrom(() => find('x'))
    return `${diagnostic.code} ${placeOf(diagnostic)}`
  }
  assert.equal(
    await failure({ 'tsconfig.json': '{\n "a": 1\n "b": 2 }' }),
    'bad-tsconfig tsconfig.json:3:2 "b"',
  )
  assert.equal(
    await failure({ 'tsconfig.json': { extends: './gone' } }),
    'bad-tsconfig tsconfig.json:2:14 "./gone"',
  )
  const loop = { 'tsconfig.json': { extends: './a.json' }, 'a.json': { extends: './tsconfig.json' } }
  assert.equal(await failure(loop), 'tsconfig-loop a.json:2:14 "./tsconfig.json"')
})

test('a dependency in `resolveDirs` may extend what is not installed', async () => {
  const files = { 'deps/live/tsconfig.json': { extends: '@tsconfig/strictest' }, 'deps/live/a.js': '' }
  const { find } = await resolving(files, { resolveDirs: ['deps'] })
  assert.equal(find('./a', 'deps/live/index.js'), 'deps/live/a.js')
})

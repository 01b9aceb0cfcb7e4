import assert from 'node:assert/strict'
import { test } from 'node:test'
import { empty, resolving } from './setup.js'

const { explain, find } = await resolving(
  {
    'package.json': {
      dependencies: { vue: '*', buffer: '*' },
      imports: { '#utils': './assets/src/utils.ts' },
    },
    'tsconfig.json': { compilerOptions: { paths: { '~/*': ['./assets/src/*'] } } },
    ...empty(
      'assets/src/components/Button.tsx',
      'assets/src/App.vue',
      'assets/src/utils.ts',
      'src/helper.ts',
      'src/bare/a.ts',
    ),
    'node_modules/lodash/debounce.js': '',
    'node_modules/mapped/package.json': {
      name: 'mapped',
      exports: { './client': './client.js', './server': { node: './client.js' }, './unbuilt': './dist/a.js' },
    },
    'node_modules/mapped/client.js': '',
  },
  { aliases: { '@': 'assets/src', ping: 'pong', pong: 'ping' } },
  { 'src/dangling.ts': 'gone.ts' },
)

const CASES = {
  '@/components/Buton': 'The alias "@" leads to assets/src. Did you mean "@/components/Button"?',
  '@/componets/Button': 'The alias "@" leads to assets/src. Did you mean "@/components/Button"?',
  '~/util': '"paths" in tsconfig.json leads to assets/src/util. Did you mean "~/utils"?',
  '../assets/src/App': 'Did you mean "../assets/src/App.vue"?',
  './helpr.js': 'Did you mean "./helper.ts"?',
  './Helper': `The letter case differs from the file's. Did you mean "./helper"?`,
  './Helper.js': `The letter case differs from the file's. Did you mean "./helper.ts"?`,
  '../Assets/SRC/utils.ts': `The letter case differs from the file's. Did you mean "../assets/src/utils.ts"?`,
  './bare': 'src/bare is a folder with no index file.',
  './dangling.ts': 'src/dangling.ts is a link to gone.ts, which does not exist.',
  './nothing-like-it': '',
  helper: 'Did you mean "./helper"?',
  vue: '"vue" is listed in package.json but is not installed. Run `volt install`.',
  buffer: '"buffer" is listed in package.json but is not installed. Run `volt install`.',
  '@scope/new/sub': 'The package "@scope/new" is not installed. To add it, run `volt add @scope/new`.',
  'lodahs/debounce': 'Did you mean "lodash/debounce"?',
  veu: 'Did you mean "vue"?',
  'bare/b':
    '"bare" is no installed package, but there is a folder src/bare. Write a relative path, or add an alias for it.',
  '@assets/logo':
    '"@assets" is no installed package, but there is a folder assets. Write a relative path, or add an alias for it.',
  'components/Card': 'No file, alias or installed package has this name.',
  __ASSET_1__: 'No file, alias or installed package has this name.',
  'Card.vue': 'No file, alias or installed package has this name.',
  'chart.js': 'The package "chart.js" is not installed. To add it, run `volt add chart.js`.',
  'lodash/debounc': 'The package at node_modules/lodash has no such file. Did you mean "lodash/debounce"?',
  'mapped/clint':
    '"./clint" is not exported by "exports" in node_modules/mapped/package.json. Did you mean "mapped/client"?',
  'mapped/server':
    '"exports" in node_modules/mapped/package.json does not offer "./server" under the conditions svelte, browser, module, production, import. See `conditions`.',
  'mapped/unbuilt':
    '"exports" in node_modules/mapped/package.json leads to ./dist/a.js, which does not exist.',
  '#util': '"#util" is not defined by "imports" in package.json. Did you mean "#utils"?',
  '$lib/a': 'No alias is called "$lib". Add it to `aliases`, or to "paths" in tsconfig.json.',
  'virtual:icons': 'No plugin provides this module.',
}

for (const [specifier, note] of Object.entries(CASES)) {
  test(`explains ${specifier}`, () => {
    assert.equal(find(specifier), undefined)
    assert.equal(explain(specifier), `unresolved-import: ${note}`)
  })
}

test('aliases that lead in a circle end with a message', () => {
  assert.equal(find('ping'), undefined)
  assert.match(explain('ping'), /^alias-loop: .*ping → pong → ping/)
})

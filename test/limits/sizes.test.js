// Builds run as processes of their own here, since the fault to fear is a crash of native code.
import assert from 'node:assert/strict'
import { symlinkSync, truncateSync } from 'node:fs'
import { test } from 'node:test'
import { MAX_TEXT_BYTES } from '../../lib/src/base/files/text.js'
import { createProject } from '../support/project.js'
import { barrel, importChain, longExpression, minifiedFile, reexportChain } from './large-projects.js'

const build = (project, ...flags) =>
  project.volt(['build', '--entry', 'main.js', '--no-hash', '--no-cache', ...flags])

async function assertBuildsAndPrints(files, printed, ...flags) {
  const project = createProject(files)
  const built = await build(project, ...flags)
  assert.equal(built.code, 0, built.stderr.slice(0, 2000))
  const { stdout, stderr } = await project.node(['dist/main.js'])
  assert.equal(stdout, `${printed}\n`, stderr.slice(-2000))
}

async function assertRefused(project, ...messages) {
  const { code, stderr } = await build(project)
  assert.equal(code, 1, stderr.slice(0, 2000))
  assert.doesNotMatch(stderr, /^\s+at |call stack/m)
  for (const message of messages) assert.match(stderr, message)
}

test('a 20 MB minified file builds', () => assertBuildsAndPrints(minifiedFile(20), 20))
test('a chain of 10,000 imports builds', () => assertBuildsAndPrints(importChain(10_000), 10_000))
test('a chain of 10,000 re-exports builds', () => assertBuildsAndPrints(reexportChain(10_000), 10_000))
test('a barrel of 10,000 re-exports builds', () => assertBuildsAndPrints(barrel(10_000), 10_000))
test('an expression of 10,000 terms builds', () => assertBuildsAndPrints(longExpression(10_000), 10_000))

test('an expression of 10,000 terms builds as TypeScript that is lowered', () => {
  const files = { 'main.js': `import './sum.ts'`, 'sum.ts': longExpression(10_000)['main.js'] }
  return assertBuildsAndPrints(files, 10_000, '--target', 'es2015')
})

test('brackets that are only text do not count as nesting', () => {
  const run = '('.repeat(200_000)
  const code = `// ${run}\n/* ${run} */\nconsole.log('${run}'.length + \`${run}\`.length, /[${run}]/.test('('))`
  return assertBuildsAndPrints({ 'main.js': code }, '400000 true')
})

const DEPTH = 200_000
const nested = (open, middle, close = '') => open.repeat(DEPTH) + middle + close.repeat(DEPTH)
const TOO_DEEP = {
  'parentheses.js': nested('(', '1', ')'),
  'unclosed.js': nested('(', ''),
  'arrays.js': nested('[', '', ']'),
  'blocks.js': nested('{', '', '}'),
  'templates.js': nested('`${', '1', '}`'),
  'negations.js': nested('!', 'x'),
  'keywords.js': nested('typeof ', 'x'),
  'arrows.js': nested('x=>', 'x'),
  'conditions.js': nested('x?1:', '0'),
  'assignments.js': nested('x=', '0'),
  'powers.js': nested('x**', '1'),
  'branches.js': nested('if(x);else ', ';'),
  'loops.js': nested('for(;;)\n', ';'),
  'elements.jsx': nested('<a>', '', '</a>'),
  'generics.ts': `let x: ${nested('A<', 'B', '>')}`,
  'lines.js': nested('if(x)\n', ';'),
  'casts.ts': `x${nested(' as T', '')}`,
  'texts.jsx': nested('<a>one, two\n', '', '</a>'),
  'rules.css': nested('a{', '', '}'),
}

const importsOf = (files) =>
  Object.keys(files)
    .map((file) => `import './${file}'`)
    .join('\n')

test('200,000 levels of nesting are refused, each file by its name', async () => {
  const project = createProject({ ...TOO_DEEP, 'main.js': importsOf(TOO_DEEP) })
  await assertRefused(project, /nest|deep/i, ...Object.keys(TOO_DEEP).map((file) => new RegExp(`${file}\\b`)))
})

test('JSON may nest that deep', () => {
  const main = `import outer from './deep.json'\nconsole.log(outer.length)`
  return assertBuildsAndPrints({ 'main.js': main, 'deep.json': nested('[', '', ']') }, 1)
})

// A parser loops over these, but the tree that it makes is as deep, and later steps recurse.
const LONG_CHAINS = {
  sums: 'x' + '+x'.repeat(1_000_000),
  members: 'x' + '.a'.repeat(1_000_000),
  calls: 'x' + '()'.repeat(1_000_000),
}

for (const [name, code] of Object.entries(LONG_CHAINS)) {
  test(`a million chained ${name} are refused`, () =>
    assertRefused(createProject({ 'main.js': `import './chain.js'`, 'chain.js': code }), /chain\.js/))
}

test('a file past the size limit is refused', async () => {
  const project = createProject({ 'main.js': `import './huge.js'`, 'huge.js': '' })
  truncateSync(project.path('huge.js'), MAX_TEXT_BYTES + 1)
  await assertRefused(project, /huge\.js/, /MB/)
})

test('a loop of symbolic links ends with a message', async () => {
  const project = createProject({ 'main.js': `import './one.js'` })
  symlinkSync('two.js', project.path('one.js'))
  symlinkSync('one.js', project.path('two.js'))
  await assertRefused(project, /one\.js/, /link/i)
})

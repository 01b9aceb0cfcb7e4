import assert from 'node:assert/strict'
import { existsSync, readdirSync, readFileSync, realpathSync, rmSync, statSync, symlinkSync } from 'node:fs'
import { test } from 'node:test'
import fc from 'fast-check'
import { resolving } from './setup.js'

const json = JSON.stringify
const VERSIONS = {
  'src/a.js': [''],
  'src/a.ts': [''],
  'src/a/index.js': [''],
  'lib/a.js': [''],
  'src/node_modules/p/index.js': [''],
  'node_modules/p/index.js': [''],
  'node_modules/p/dist/x.js': [''],
  'node_modules/p/dist/x.ts': [''],
  'node_modules/@s/p/index.js': [''],
  'deps/p/index.js': [''],
  'deps/@s/p.js': [''],
  'node_modules/p/package.json': [
    json({ main: 'dist/x' }),
    json({ exports: './dist/x.js' }),
    json({ sideEffects: false }),
  ],
  'package.json': [
    json({ imports: { '#a': './src/a' } }),
    json({ imports: { '#a': 'p' } }),
    json({ browser: { p: false } }),
  ],
  'tsconfig.json': [json({ extends: './base.json' }), json({ references: [{ path: './base.json' }] })],
  'base.json': [
    json({ compilerOptions: { baseUrl: 'lib' } }),
    json({ compilerOptions: { paths: { p: ['./src/a'] } } }),
  ],
}
const SPECIFIERS = ['./a', './a.js', 'a', 'p', 'p/dist/x', '@s/p', '#a', '../link/a']

function fingerprint(path) {
  if (!existsSync(path)) return 'missing'
  return realpathSync(path) + (statSync(path).isDirectory() ? readdirSync(path) : readFileSync(path))
}

function attempt(resolve, specifier) {
  try {
    return json(resolve(specifier))
  } catch (error) {
    return error.message
  }
}

test('an answer changes only when one of its lookups does', async () => {
  const edit = fc.tuple(fc.constantFrom('link', ...Object.keys(VERSIONS)), fc.nat(3))
  let changedAnswers = 0
  const property = fc.asyncProperty(fc.array(edit, { minLength: 30, maxLength: 30 }), async (edits) => {
    const { project, resolver, resolve } = await resolving({}, { resolveDirs: ['deps'] })
    const observe = (specifier) => {
      resolver.invalidate()
      const answer = attempt(resolve, specifier)
      const lookups = resolver.lookups().filter((path) => path.startsWith(project.dir))
      return { answer, lookups, prints: lookups.map(fingerprint) }
    }
    let before = SPECIFIERS.map(observe)
    for (const [file, choice] of edits) {
      rmSync(project.path(file), { force: true })
      if (file === 'link') symlinkSync(choice % 2 ? 'src' : 'lib', project.path(file))
      else if (choice < 3) project.write({ [file]: VERSIONS[file][choice % VERSIONS[file].length] })
      const after = SPECIFIERS.map(observe)
      for (const [at, { answer, lookups, prints }] of before.entries()) {
        if (answer === after[at].answer) continue
        changedAnswers++
        assert.notDeepEqual(lookups.map(fingerprint), prints, `${SPECIFIERS[at]} after ${file}`)
      }
      before = after
    }
  })
  await fc.assert(property, { seed: Number(process.env.SEED ?? 7), numRuns: 20, endOnFailure: true })
  assert.ok(changedAnswers > 100, `Only ${changedAnswers} answers changed`)
})

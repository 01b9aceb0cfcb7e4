import assert from 'node:assert/strict'
import { rmSync } from 'node:fs'
import { test } from 'node:test'
import fc from 'fast-check'
import { readOutput } from '../support/build.js'
import { inVolt } from '../support/in-volt.js'
import { waitFor } from '../support/project.js'
import { createFullProject, EDITS } from './project.js'

const SEED = Number(process.env.SEED ?? 7)
const RUNS = Number(process.env.RUNS ?? 1)
const VARIABLES = ['VOLT_OUTSIDE', 'STAMP_TEXT', 'WITH_SNEAKY']

// The profile names the stages that a build went through.
process.env.VOLT_PROFILE = '1'

async function buildAndGiveProfile(config) {
  const { write } = process.stderr
  let profile = ''
  process.stderr.write = (text) => Boolean((profile += text))
  await volt.build(config).finally(() => (process.stderr.write = write))
  assert.match(profile, /Checking/)
  return profile
}

const build = (project, options) =>
  inVolt(buildAndGiveProfile, { cwd: project.dir, configFile: true, ...options })

async function playEdits(names) {
  const project = createFullProject()
  const state = { env: process.env }
  for (const name of VARIABLES) delete process.env[name]
  for (const [index, name] of [undefined, ...names].entries()) {
    EDITS[name]?.(project, index, state)
    await build(project)
    rmSync(project.path('clean'), { recursive: true, force: true })
    await build(project, { cache: false, outdir: 'clean', cacheDir: 'clean/.cache' })
    rmSync(project.path('clean/.cache'), { recursive: true, force: true })
    assert.deepEqual(readOutput(project.path('dist')), readOutput(project.path('clean')), `after ${name}`)
    // The next edit has to get past the record of a whole build too, wherever one can be made.
    if (!process.env.WITH_SNEAKY)
      await waitFor(async () => !(await build(project)).includes('Reading'), 'a build that is skipped')
  }
}

test('after any edits, a cached build is byte for byte a clean one', async () => {
  const names = Object.keys(EDITS)
  const everyEdit = fc.shuffledSubarray(names, { minLength: names.length })
  const someAgain = fc.array(fc.constantFrom(...names), { minLength: 6, maxLength: 6 })
  await fc.assert(
    fc.asyncProperty(everyEdit, someAgain, (first, second) => playEdits([...first, ...second])),
    { seed: SEED, numRuns: RUNS, endOnFailure: true },
  )
})

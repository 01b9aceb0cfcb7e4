import assert from 'node:assert/strict'
import { rmSync } from 'node:fs'
import { test } from 'node:test'
import fc from 'fast-check'
import { runBuild } from '../../lib/src/build/build.js'
import { openProject } from '../../lib/src/project/open-project.js'
import { readOutput } from '../support/build.js'
import { waitFor } from '../support/project.js'
import { createFullProject, EDITS } from './project.js'

const SEED = Number(process.env.SEED ?? 7)
const RUNS = Number(process.env.RUNS ?? 1)
const VARIABLES = ['VOLT_OUTSIDE', 'STAMP_TEXT', 'WITH_SNEAKY']

/** Gives the stages that the build went through. */
async function build(project, options) {
  const stages = new Set()
  const pipeline = await openProject({ command: 'build', cwd: project.dir, ...options })
  await runBuild(pipeline, { onProgress: (stage) => stages.add(stage) })
  return stages
}

async function playEdits(names) {
  const project = createFullProject()
  const state = { env: process.env }
  for (const name of VARIABLES) delete process.env[name]
  for (const [index, name] of [undefined, ...names].entries()) {
    EDITS[name]?.(project, index, state)
    await build(project)
    rmSync(project.path('clean'), { recursive: true, force: true })
    await build(project, { cache: false, overrides: { outdir: 'clean', cacheDir: 'clean/.cache' } })
    rmSync(project.path('clean/.cache'), { recursive: true, force: true })
    assert.deepEqual(readOutput(project.path('dist')), readOutput(project.path('clean')), `after ${name}`)
    // The next edit has to get past the record of a whole build too, wherever one can be made.
    if (!process.env.WITH_SNEAKY)
      await waitFor(async () => !(await build(project)).has('Reading'), 'a build that is skipped')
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

// The linter's rules on which folder may import which.
import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { repository, tool } from '../../scripts/run.js'
import { createProject } from '../support/project.js'

const rules = readFileSync(join(repository, '.oxlintrc.json'), 'utf8')

test('an import from a folder above is an error, unless it is of a type', () => {
  const refused = {
    'src/base/files/up.ts': `export { a } from '../../config/a.ts'`,
    'src/dev/beside.ts': `export { a } from '../build/a.ts'`,
    'src/css/lazy.ts': `export const load = (): unknown => import('../dev/a.ts')`,
    'src/html/plugin.ts': `export { a } from '../../plugins/kit.ts'`,
    'plugins/vue/private.ts': `export { a } from '../../src/base/a.ts'`,
  }
  const allowed = {
    'src/dev/down.ts': `export { a } from '../graph/a.ts'`,
    'src/base/type.ts': `export type { A } from '../config/a.ts'`,
    'plugins/vue/public.ts': `export type { Plugin } from '../../src/index.ts'\nexport { a } from '../kit.ts'`,
  }
  const project = createProject({ '.oxlintrc.json': rules, ...refused, ...allowed })
  const { stdout } = spawnSync(
    process.execPath,
    [tool('oxlint'), '--no-ignore', '-f', 'json', 'src', 'plugins'],
    { cwd: project.dir },
  )
  const faulty = JSON.parse(stdout).diagnostics.map(({ filename }) => filename)
  assert.deepEqual(faulty.sort(), Object.keys(refused).sort())
})

test('every folder of src but the topmost has a rule', () => {
  const folders = readdirSync(join(repository, 'src')).filter((name) => !name.endsWith('.ts'))
  assert.deepEqual(
    folders.filter((name) => !rules.includes(`"src/${name}/**"`)),
    ['cli'],
  )
})

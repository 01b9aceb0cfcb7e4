import assert from 'node:assert/strict'
import { chmodSync, mkdirSync, symlinkSync } from 'node:fs'
import { NO_NODE } from '../support/no-node.js'
import { createProject } from '../support/project.js'

/** A project on a machine without Node. It has one installed tool, `args`, which prints its arguments. */
export function toolProject(manifest = {}, files = {}) {
  const project = createProject(
    {
      'package.json': JSON.stringify({ name: 'app', version: '1.2.3', ...manifest }),
      'node_modules/print-args/package.json': '{ "name": "print-args", "bin": { "args": "bin.js" } }',
      'node_modules/print-args/bin.js':
        '#!/usr/bin/env node\nconsole.log(JSON.stringify(process.argv.slice(2)))',
      ...files,
    },
    { isolated: true },
  )
  chmodSync(project.path('node_modules/print-args/bin.js'), 0o755)
  mkdirSync(project.path('node_modules/.bin'))
  symlinkSync('../print-args/bin.js', project.path('node_modules/.bin/args'))
  const run = (args, options) => project.volt(args, { ...options, env: { ...NO_NODE, ...options?.env } })
  return {
    ...project,
    run,
    /** What a command that succeeds prints. */
    async output(...args) {
      const { code, stdout, stderr } = await run(args)
      assert.equal(code, 0, stdout + stderr)
      return stdout.trim()
    },
  }
}

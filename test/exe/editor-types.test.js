import assert from 'node:assert/strict'
import { existsSync } from 'node:fs'
import { test } from 'node:test'
import { createProject } from '../support/project.js'

test("the types are written for a Volt config or a tsconfig that asks for them, and in nobody else's project", async () => {
  const projects = [
    { 'volt.config.ts': 'export default {}', 'tsconfig.json': '{}' },
    { 'tsconfig.app.json': '{ "compilerOptions": { "types": ["volt/client"] } }' },
    { 'tsconfig.json': '{}' },
  ].map((files) =>
    createProject({ 'package.json': '{ "scripts": { "a": "echo" } }', ...files }, { isolated: true }),
  )
  for (const project of projects) await project.volt(['run', 'a'])
  assert.deepEqual(
    projects.map((project) => existsSync(project.path('node_modules/@types/volt/client.d.ts'))),
    [true, true, false],
  )
})

import assert from 'node:assert/strict'
import { readdirSync, readFileSync, statSync } from 'node:fs'
import { createProject } from '../support/project.js'
import { registryEnv, startRegistry } from '../support/registry.js'

const PACKAGES = [
  { name: 'leaf', version: '1.0.0' },
  { name: 'leaf', version: '2.0.0' },
  { name: 'branch', version: '1.0.0', dependencies: { leaf: '^1.0.0' } },
  { name: 'tool', version: '3.1.0' },
]

/** A project outside the repository with a registry of its own. A file given as an object is JSON. */
export async function packageProject(t, files = {}, packages = [], registryOptions = {}) {
  const registry = await startRegistry(t, [...PACKAGES, ...packages], registryOptions)
  const env = registryEnv(registry)
  const project = createProject({}, { isolated: true })
  const write = (changes) => {
    for (const [path, value] of Object.entries(changes)) {
      project.write({ [path]: value.constructor === Object ? JSON.stringify(value, null, 2) : value })
    }
  }
  write(files)

  async function run(command, expectedCode, options = {}) {
    const args = command.split(' ')
    const { code, stdout, stderr } = await project.volt(args, { ...options, env: { ...env, ...options.env } })
    assert.equal(code, expectedCode, stdout + stderr)
    assert.doesNotMatch(stderr, /^\s+at /m)
    return stdout + stderr
  }

  function snapshot() {
    const paths = readdirSync(project.dir, { recursive: true }).sort()
    return paths.map((path) => [
      path,
      statSync(project.path(path)).isFile() && readFileSync(project.path(path)),
    ])
  }

  return {
    ...project,
    registry,
    env,
    write,
    versionOf: (path) => project.json(`node_modules/${path}/package.json`).version,
    /** Runs `volt <command>`, and gives all that it printed. */
    succeeds: (command, options) => run(command, 0, options),
    /** The same for a command that must fail and change nothing. */
    async fails(command, options) {
      const before = snapshot()
      const output = await run(command, 1, options)
      assert.deepEqual(snapshot(), before)
      return output
    },
  }
}

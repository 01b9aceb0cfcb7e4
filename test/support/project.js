import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { setTimeout as delay } from 'node:timers/promises'
import { repository } from '../../scripts/run.js'
import { voltCommand } from './runtime.js'

export { repository }
export const cli = join(repository, 'bin/volt.js')

const folders = []
process.on('exit', () => {
  for (const folder of folders) rmSync(folder, { recursive: true, force: true })
})

/**
 * Makes a project from `{ path: contents }`, on top of a copy of `fixtures/<fixture>` if given.
 * It lies inside the repository and so sees its node_modules, unless it is `isolated`.
 */
export function createProject(files = {}, { fixture, isolated = false, parent } = {}) {
  parent ??= isolated ? realpathSync(tmpdir()) : join(repository, '.tmp')
  mkdirSync(parent, { recursive: true })
  const dir = mkdtempSync(join(parent, 'volt-'))
  folders.push(dir)
  if (fixture) cpSync(join(repository, 'fixtures', fixture), dir, { recursive: true, verbatimSymlinks: true })
  const project = {
    dir,
    path: (file) => join(dir, file),
    read: (file) => readFileSync(join(dir, file), 'utf8'),
    json: (file) => JSON.parse(project.read(file)),
    remove: (file) => rmSync(join(dir, file), { recursive: true }),
    write(changes) {
      for (const [file, contents] of Object.entries(changes)) {
        mkdirSync(dirname(join(dir, file)), { recursive: true })
        writeFileSync(join(dir, file), contents)
      }
    },
    volt: (args, options) => execute(...voltCommand(args), { cwd: dir, ...options }),
    node: (args, options) => execute(process.execPath, args, { cwd: dir, ...options }),
  }
  project.write(files)
  return project
}

/** Runs a command to its end, giving `{ code, stdout, stderr }`. `env` adds to the environment. */
export function execute(command, args, { cwd, env } = {}) {
  return new Promise((resolve, reject) => {
    const child = spawn(command, args, {
      cwd,
      env: { ...process.env, NO_COLOR: '1', NODE_TEST_CONTEXT: undefined, ...env },
      stdio: ['ignore', 'pipe', 'pipe'],
    })
    const output = { stdout: '', stderr: '' }
    for (const name of ['stdout', 'stderr']) {
      child[name].setEncoding('utf8').on('data', (text) => (output[name] += text))
    }
    child.on('error', reject).on('close', (code) => resolve({ code, ...output }))
  })
}

/** Polls until `condition` gives something truthy, and returns that. */
export async function waitFor(condition, description = String(condition), timeout = 60_000) {
  const deadline = Date.now() + timeout
  for (;;) {
    const value = await condition()
    if (value) return value
    if (Date.now() > deadline) throw new Error(`Timed out waiting for ${description}`)
    await delay(15)
  }
}

/** A port on loopback that was free a moment ago, for a program that has to be told one. */
export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await new Promise((resolve) => server.close(resolve))
  return port
}

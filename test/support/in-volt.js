// Runs code inside the Volt under test. A test file starts one Volt, when it first needs it, and keeps it.
import { spawn } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import { createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { repository } from '../../scripts/run.js'
import { openChannel, Scoped } from './host/channel.js'
import { voltCommand } from './runtime.js'

const HOST_CONFIG = fileURLToPath(new URL('./host/volt.config.js', import.meta.url))

const callbacks = new WeakSet()
let host

/**
 * Runs `job(...args)` inside Volt, with this process's environment, and gives a copy of its result or error.
 *
 * The job and the functions among `args`, such as a plugin's hooks, travel as source. They see `volt` (the API),
 * `assert` and `require`, but none of the test's variables: see `withVariables` and `inTest`.
 * A function in the result stays inside Volt, and calling it gives a promise.
 */
export async function inVolt(job, ...args) {
  return (await (host ??= startHost()))(job, args)
}

/** Lets the functions in `value` see copies of `variables` when they run inside Volt. */
export const withVariables = (variables, value) => new Scoped(variables, value)

/**
 * Keeps a function in the test's process, with its variables. Inside Volt, calling it gives a promise.
 * A call that a job made has arrived by the time the job's result does, awaited or not.
 */
export function inTest(callback) {
  callbacks.add(callback)
  return callback
}

async function startHost() {
  // `volt build` may set NODE_ENV for its config, so the first job always brings the test's own.
  let sentEnv = { ...process.env, NODE_ENV: null }
  const socket = await connectToNewVolt()
  socket.on('close', () => (host = undefined))
  const run = openChannel(socket, {
    staysHere: (callback) => callbacks.has(callback),
    // While it is idle it must not keep the test's process alive. It ends when that does.
    onWaiting: (isWaiting) => (isWaiting ? socket.ref() : socket.unref()),
  })
  return (job, args) => {
    const before = sentEnv
    sentEnv = { ...process.env }
    const changed = Object.keys({ ...before, ...sentEnv }).filter((name) => before[name] !== sentEnv[name])
    return run(Object.fromEntries(changed.map((name) => [name, sentEnv[name]])), job, ...args)
  }
}

/** Not Node's own IPC, which is lost when the executable starts itself again. */
function connectToNewVolt() {
  const path = join(process.platform === 'win32' ? '//./pipe' : tmpdir(), `volt-${randomUUID()}`)
  const server = createServer().listen(path)
  const child = spawn(...voltCommand(['build', '--config', HOST_CONFIG]), {
    cwd: repository,
    env: { ...process.env, NO_COLOR: '1', NODE_TEST_CONTEXT: undefined, TEST_SOCKET: path },
    // The test runner reads its reports from the standard output.
    stdio: ['ignore', 2, 2],
  })
  child.unref()
  return new Promise((resolve, reject) => {
    server.on('connection', resolve).on('error', reject)
    child.on('error', reject).on('exit', (code) => reject(new Error(`Volt did not start: exit code ${code}`)))
  }).finally(() => server.close())
}

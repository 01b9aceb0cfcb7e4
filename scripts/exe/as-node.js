// The executable under the name `node`. Bun has a mode for that, which this starts, and mends where it differs from Node.
import { spawn } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join, resolve } from 'node:path'
import { parseEnv } from 'node:util'
import { writeAtomically } from '../../lib/src/base/files/atomic.js'
import { readTextIfPresent } from '../../lib/src/base/files/text.js'
import { ownNode } from '../../lib/src/process/shims.js'

const TAKES_VALUE =
  /^(?:-[erpC]|-pe|--(?:eval|print|require|import|conditions|loader|experimental-loader|env-file|input-type|title|disable-warning))$/
const TAKES_CODE = /^(?:-[ep]|-pe|--eval|--print)(?:=|$)/

/** These tune Node's engine and its warnings, and mean nothing here. */
const CHANGES_NOTHING =
  /^--(?:max[-_]\w+[-_]space[-_]size|no-warnings|no-deprecation|disable-warning|trace-|enable-source-maps|experimental-(?!loader))/

// Node reads no .env file, and downloads no package that is missing. For the last, see compile.js.
const BUN_FLAGS = [
  '--no-env-file',
  '--no-install',
  '--define=process.env.NODE_ENV=globalThis.process.env.NODE_ENV',
]

/** Runs first in the new process. With `execPath` back at `node`, its own children come through here again. */
const PRELOAD = `const given = process.env.VOLT_AS_NODE
if (given) {
  delete process.env.VOLT_AS_NODE
  delete process.env.BUN_BE_BUN
  Object.assign(process, JSON.parse(given))
}
`

function splitArguments(args) {
  let at = 0
  while (args[at]?.startsWith('-') && args[at] !== '-' && args[at] !== '--')
    at += TAKES_VALUE.test(args[at]) ? 2 : 1
  return { flags: args.slice(0, at), rest: args.slice(args[at] === '--' ? at + 1 : at) }
}

/** As for Node, `server` may be server.js or server/index.js. */
function findScript(path) {
  try {
    return createRequire(resolve('index.js')).resolve(resolve(path))
  } catch {
    return resolve(path)
  }
}

/** Bun does not read NODE_OPTIONS. These are the ones that change what a program does. */
function inheritedFlags() {
  const words = (process.env.NODE_OPTIONS ?? '').match(/(?:"[^"]*"|[^\s"])+/g) ?? []
  const isWanted = (word) => /^(?:-r|--require|--import|--conditions)(?:=|$)/.test(word ?? '')
  return words
    .filter((word, at) => isWanted(word) || (isWanted(words[at - 1]) && !words[at - 1].includes('=')))
    .map((word) => word.replaceAll('"', ''))
}

function refuse(message) {
  console.error(`node: ${message} This is the runtime inside Volt, which stands in for Node.`)
  process.exit(9)
}

/** In a script `vite` means Volt, also where a file of the project imports it. Only this process can supply that. */
async function runsWithVolt(flags, [script, ...args]) {
  const joined = flags.flatMap((flag, at) => {
    if (TAKES_VALUE.test(flag)) return `${flag}=${flags[at + 1]}`
    return TAKES_VALUE.test(flags[at - 1] ?? '') ? [] : flag
  })
  const envFiles = joined.flatMap((flag) => /^--env-file=(.*)/.exec(flag)?.[1] ?? [])
  const needsOwnProcess = joined.some(
    (flag) => !CHANGES_NOTHING.test(flag) && !flag.startsWith('--env-file='),
  )
  if (!process.env.npm_lifecycle_event || process.send || needsOwnProcess || script === undefined)
    return false
  const file = findScript(script)
  if (/[/\\]node_modules[/\\]/.test(file) || !existsSync(file)) return false
  const { runHere, usesVolt } = await import('../../lib/src/tools/exec.js')
  if (!(await usesVolt(file))) return false
  const missing = envFiles.find((path) => !existsSync(path))
  if (missing) refuse(`${missing} is not found.`)
  const variables = Object.assign({}, ...envFiles.map((path) => parseEnv(readFileSync(path, 'utf8'))))
  process.execArgv = flags
  await runHere(file, args, { ...variables, ...process.env })
  return true
}

export async function runAsNode(args) {
  const { flags, rest } = splitArguments(args)
  if (await runsWithVolt(flags, rest)) return
  if (flags.includes('-v') || flags.includes('--version')) return console.log(process.version)
  const lacking = flags.find((flag) =>
    /^(?:--test|--run|--check|-c|--loader|--experimental-loader)(?:=|$)/.test(flag),
  )
  if (lacking) refuse(`${lacking} is not supported.`)

  const execPath = ownNode()
  const preload = join(dirname(execPath), 'preload.cjs')
  if (readTextIfPresent(preload) !== PRELOAD) writeAtomically(preload, PRELOAD)
  let program = []
  let argv = [execPath, ...rest]
  if (!flags.some((flag) => TAKES_CODE.test(flag))) {
    const readsInput = rest.length === 0 || rest[0] === '-'
    if (readsInput && process.stdin.isTTY) refuse('Name a file to run.')
    program = readsInput ? ['-e', readFileSync(0, 'utf8')] : [findScript(rest[0])]
    if (!readsInput) argv = [execPath, resolve(rest[0]), ...rest.slice(1)]
  }
  const bunArgs = [...BUN_FLAGS, `--require=${preload}`, ...inheritedFlags(), ...flags, ...program]
  const env = {
    ...process.env,
    BUN_BE_BUN: '1',
    VOLT_AS_NODE: JSON.stringify({ execPath, argv, execArgv: flags }),
  }
  // Bun closes the channel to a parent that has forked us when it becomes another program.
  if (!process.send && process.platform !== 'win32')
    process.execve(process.execPath, ['node', ...bunArgs], env)
  const stdio = [0, 1, 2, ...(process.send ? ['ipc'] : [])]
  standBetween(spawn(execPath, bunArgs, { env, stdio, serialization: parentsSerialization() }))
}

/** Bun has taken it out of `process.env`, and only Linux still knows. The advanced kind carries what JSON does too. */
function parentsSerialization() {
  const original = readTextIfPresent('/proc/self/environ')
  return !original || original.includes('NODE_CHANNEL_SERIALIZATION_MODE=advanced') ? 'advanced' : 'json'
}

/** Where this process cannot become the other, it passes on all that reaches it. */
function standBetween(child) {
  // On Windows, Ctrl-C reaches the child too, and to send it would be to kill.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'])
    process.on(signal, () => process.platform === 'win32' || child.kill(signal))
  child.on('close', (code, signal) => {
    if (signal) process.removeAllListeners(signal).kill(process.pid, signal)
    process.exitCode = code ?? 1
    if (process.connected) process.disconnect()
  })
  if (!process.send) return
  for (const [from, to] of [
    [process, child],
    [child, process],
  ]) {
    from.on('message', (message) => to.connected && to.send(message))
    from.on('disconnect', () => to.connected && to.disconnect())
  }
}

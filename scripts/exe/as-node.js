// The executable under the name `node`. Bun has a mode for that, which this starts, and mends where it differs from Node.
import { spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join, resolve } from 'node:path'
import { writeAtomically } from '../../lib/src/base/files/atomic.js'
import { readTextIfPresent } from '../../lib/src/base/files/text.js'
import { ownNode } from '../../lib/src/process/shims.js'

const TAKES_VALUE =
  /^(?:-[erpC]|-pe|--(?:eval|print|require|import|conditions|loader|experimental-loader|env-file|input-type|title|disable-warning))$/
const TAKES_CODE = /^(?:-[ep]|-pe|--eval|--print)(?:=|$)/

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

export function runAsNode(args) {
  const { flags, rest } = splitArguments(args)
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
  if (process.platform !== 'win32') return process.execve(process.execPath, ['node', ...bunArgs], env)
  // Ctrl-C reaches the child too, which decides what comes of it.
  process.on('SIGINT', () => {})
  const channel = process.env.NODE_CHANNEL_FD === undefined ? [] : [Number(process.env.NODE_CHANNEL_FD)]
  process.exit(spawnSync(execPath, bunArgs, { env, stdio: [0, 1, 2, ...channel] }).status ?? 1)
}

import { existsSync, statSync } from 'node:fs'
import type { Ending } from './lifetime.ts'

export interface Flag {
  help: string
  /** What the help calls its value. Unset for a switch. */
  value?: string
  short?: string
  repeatable?: boolean
  choices?: readonly string[]
  /** What the flag means when it is given with no value. */
  implied?: string
  /** Whether it can be turned off, as in Vite: `--no-flag`, `--flag=false` or `--flag false`. */
  negatable?: boolean
  /** The help lists these apart. */
  fromVite?: boolean
}

export interface Command {
  summary: string
  flags: Record<string, Flag>
  operands?: { name: string; least: number; most: number; isFolder?: boolean }
  /** Said when a command gets an operand that it has no use for. */
  operandHint?: string
  /** Whether what follows `--` is left for the config to read from `process.argv`. */
  passesRest?: boolean
  /** Whether all from its first operand on belongs to another program, and is left as it is. */
  endsAtOperand?: boolean
  /** Gives the exit code, unless that is 0. */
  run(call: Call): Promise<Ending | void>
}

/** A command line that has been checked against its command. */
export interface Call {
  operands: string[]
  /** Whether it was given, and not turned off. */
  has(flag: string): boolean
  /** The last value given. */
  value(flag: string): string | undefined
  values(flag: string): string[] | undefined
  /** The last value given, with `true` and `false` as booleans. */
  setting(flag: string): string | boolean | undefined
}

/** A wrong call, which ends with exit code 2. */
export class UsageError extends Error {
  details: { written?: string; choices?: readonly string[]; notes?: string[] }

  constructor(message: string, details: UsageError['details'] = {}) {
    super(message)
    this.details = details
  }
}

interface Option {
  name: string
  written: string
  value: string | undefined
}

interface Arguments {
  options: Option[]
  operands: { value: string; index: number }[]
  /** What follows `--`. */
  rest: string[]
}

const BOOLEANS: Record<string, boolean> = { true: true, false: false }

/** Tells flags from their values and from operands, and judges none of them. */
export function readArguments(flags: Command['flags'], args: string[], endsAtOperand = false): Arguments {
  const read: Arguments = { options: [], operands: [], rest: [] }
  for (let index = 0; index < args.length; index++) {
    const arg = args[index]
    if (arg === '--') return { ...read, rest: args.slice(index + 1) }
    if (endsAtOperand && arg[0] !== '-') return { ...read, rest: args.slice(index) }
    if (arg[0] !== '-' || arg === '-') {
      read.operands.push({ value: arg, index })
      continue
    }
    const options = arg[1] === '-' ? [longOption(flags, arg)] : shortOptions(flags, arg)
    const last = options.at(-1)!
    const flag = Object.hasOwn(flags, last.name) ? flags[last.name] : undefined
    if (flag && last.value === undefined && takesAsValue(flag, args[index + 1])) last.value = args[++index]
    last.value ??= flag?.implied ?? (flag?.negatable ? 'true' : undefined)
    read.options.push(...options)
  }
  return read
}

function takesAsValue({ value, implied, negatable }: Flag, next: string | undefined): boolean {
  if (next === undefined) return false
  if (!value) return negatable === true && Object.hasOwn(BOOLEANS, next)
  return !next.startsWith(implied ? '-' : '--')
}

/** Vite takes `--out-dir` for `--outDir`. */
function longOption(flags: Command['flags'], arg: string): Option {
  const [, written, value] = /^([^=]*)(?:=([^]*))?$/.exec(arg)!
  const find = (name: string): string | undefined =>
    [name, name.replace(/-([a-z])/g, (_, letter: string) => letter.toUpperCase())].find((one) =>
      Object.hasOwn(flags, one),
    )
  const name = find(written.slice(2))
  const negated = !name && value === undefined && written.startsWith('--no-') && find(written.slice(5))
  if (negated && flags[negated].negatable) return { name: negated, written, value: 'false' }
  return { name: name ?? written, written, value }
}

/** `-DE` is two switches, and in `-mtest` and `-m=test` the value follows its letter. */
function shortOptions(flags: Command['flags'], arg: string): Option[] {
  const written = arg.slice(0, 2)
  const name = Object.keys(flags).find((one) => flags[one].short === arg[1])
  const rest = arg.slice(2)
  if (!name || !rest) return [{ name: name ?? written, written, value: undefined }]
  if (flags[name].value || rest[0] === '=') return [{ name, written, value: rest.replace(/^=/, '') }]
  return [{ name, written, value: undefined }, ...shortOptions(flags, `-${rest}`)]
}

export function parseCall(name: string, command: Command, args: string[]): Call {
  const { flags } = command
  const read = readArguments(flags, args, command.endsAtOperand)
  const given = new Map<string, string[]>()
  for (const { name: flag, written, value } of read.options) {
    if (!Object.hasOwn(flags, flag)) {
      const choices = Object.keys(flags).map((one) => `--${one}`)
      throw new UsageError(`\`volt ${name}\` has no flag ${written}`, { written, choices })
    }
    checkValue(flag, flags[flag], value)
    given.set(flag, [...(given.get(flag) ?? []), value ?? ''])
  }
  const operands = [...read.operands.map(({ value }) => value), ...(command.passesRest ? [] : read.rest)]
  checkOperands(name, command, operands)
  const value = (flag: string): string | undefined => given.get(flag)?.at(-1)
  return {
    operands,
    has: (flag) => given.has(flag) && !(flags[flag].negatable && value(flag) === 'false'),
    value,
    values: (flag) => given.get(flag),
    setting: (flag) => (Object.hasOwn(BOOLEANS, value(flag) ?? '') ? BOOLEANS[value(flag)!] : value(flag)),
  }
}

function checkValue(name: string, flag: Flag, value: string | undefined): void {
  const isSwitched = flag.negatable && Object.hasOwn(BOOLEANS, value ?? 'true')
  if (!flag.value && value !== undefined && !isSwitched) throw new UsageError(`--${name} takes no value`)
  if (flag.value && value === undefined)
    throw new UsageError(`--${name} needs a value: --${name} ${flag.value}`)
  if (flag.choices && !flag.choices.includes(value!)) {
    const message = `--${name} must be one of ${flag.choices.join(', ')}, not "${value}"`
    throw new UsageError(message, { written: value, choices: flag.choices })
  }
}

function checkOperands(name: string, { operands: rule, operandHint }: Command, operands: string[]): void {
  if (rule && operands.length < rule.least) throw new UsageError(`\`volt ${name}\` needs a ${rule.name}`)
  const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory()
  const extra = operands.find(
    (operand, at) => at >= (rule?.most ?? 0) || (rule?.isFolder && !isFolder(operand)),
  )
  if (extra === undefined) return
  const notes = operandHint ? [operandHint.replace('%', () => extra)] : []
  throw new UsageError(`\`volt ${name}\` does not expect "${extra}"`, { notes })
}

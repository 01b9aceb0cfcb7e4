import { parseArgs } from 'node:util'

export interface Flag {
  help: string
  /** What the help calls its value. Unset for a switch. */
  value?: string
  short?: string
  repeatable?: boolean
  choices?: readonly string[]
  /** What the flag means when it is given with no value. */
  implied?: string
}

export interface Command {
  summary: string
  flags: Record<string, Flag>
  operands?: { name: string; least: number; most: number }
  /** Said when a command that takes no operands gets some. */
  operandHint?: string
  /** Gives the exit code, unless that is 0. */
  run(call: Call): Promise<number | void>
}

/** A command line that has been checked against its command. */
export interface Call {
  operands: string[]
  has(flag: string): boolean
  /** The last value given. */
  value(flag: string): string | undefined
  values(flag: string): string[] | undefined
}

/** A wrong call, which ends with exit code 2. */
export class UsageError extends Error {
  details: { written?: string; choices?: readonly string[]; notes?: string[] }

  constructor(message: string, details: UsageError['details'] = {}) {
    super(message)
    this.details = details
  }
}

export function parseCall(name: string, command: Command, args: string[]): Call {
  const { flags } = command
  const options = Object.entries(flags).map(([flag, { value, short }]) => [
    flag,
    { type: value ? 'string' : 'boolean', ...(short && { short }) },
  ])
  const completed = args.map((arg, at) => {
    const implied = flags[arg.slice(2)]?.implied
    return implied && arg.startsWith('--') && (args[at + 1] ?? '-')[0] === '-' ? `${arg}=${implied}` : arg
  })
  // In strict mode `parseArgs` words its own errors, with no suggestion.
  const { tokens } = parseArgs({
    args: completed,
    options: Object.fromEntries(options),
    strict: false,
    tokens: true,
  })
  const given = new Map<string, string[]>()
  const operands: string[] = []
  for (const token of tokens) {
    if (token.kind === 'positional') operands.push(token.value)
    if (token.kind !== 'option') continue
    if (!Object.hasOwn(flags, token.name)) {
      const choices = Object.keys(flags).map((flag) => `--${flag}`)
      throw new UsageError(`\`volt ${name}\` has no flag ${token.rawName}`, {
        written: token.rawName,
        choices,
      })
    }
    const isNextFlag = !token.inlineValue && token.value?.startsWith('--')
    checkValue(token.name, flags[token.name], isNextFlag ? undefined : token.value)
    given.set(token.name, [...(given.get(token.name) ?? []), token.value ?? ''])
  }
  checkOperands(name, command, operands)
  return {
    operands,
    has: (flag) => given.has(flag),
    value: (flag) => given.get(flag)?.at(-1),
    values: (flag) => given.get(flag),
  }
}

function checkValue(name: string, flag: Flag, value: string | undefined): void {
  if (!flag.value && value !== undefined) throw new UsageError(`--${name} takes no value`)
  if (flag.value && value === undefined)
    throw new UsageError(`--${name} needs a value: --${name} ${flag.value}`)
  if (flag.choices && !flag.choices.includes(value!)) {
    const message = `--${name} must be one of ${flag.choices.join(', ')}, not "${value}"`
    throw new UsageError(message, { written: value, choices: flag.choices })
  }
}

function checkOperands(name: string, { operands: rule, operandHint }: Command, operands: string[]): void {
  if (rule && operands.length < rule.least) throw new UsageError(`\`volt ${name}\` needs a ${rule.name}`)
  const extra = operands[rule?.most ?? 0]
  if (extra === undefined) return
  const notes = operandHint ? [operandHint.replace('%', () => extra)] : []
  throw new UsageError(`\`volt ${name}\` does not expect "${extra}"`, { notes })
}

import { existsSync } from 'node:fs'
import { absolutePath } from '../base/files/paths.ts'
import { findConfigFile, isViteConfig } from '../config/config-file.ts'
import { listsVite } from '../config/vite-version.ts'
import { VERSION } from '../version.ts'
import { parseCall, readArguments, UsageError } from './arguments.ts'
import { COMMANDS } from './commands.ts'
import { commandHelp, generalHelp } from './help.ts'
import { type Ending, exitWhenFlushed, ignoreClosedPipes } from './lifetime.ts'
import { print, printError, printUsageError } from './terminal.ts'
import { exitCodeOf } from './tool-commands.ts'

const HELP = ['help', '--help', '-h']

export async function dispatch(given: string[]): Promise<void> {
  ignoreClosedPipes()
  let argv = given
  let code: Ending
  // Running out of work before the command is done is a failure.
  const onStall = (): void => void (process.exitCode = 1)
  process.once('beforeExit', onStall)
  try {
    if (argv[0] === '--as') argv = argv[1] === 'vite' ? await asVite(argv.slice(2)) : argv
    else if (!Object.hasOwn(COMMANDS, argv[0]) && !HELP.includes(argv[0])) argv = await withCommandFirst(argv)
    code = await run(argv)
  } catch (error) {
    if (error instanceof UsageError)
      await printUsageError(error, Object.hasOwn(COMMANDS, argv[0]) ? argv[0] : undefined)
    else printError(error)
    code = error instanceof UsageError ? 2 : 1
  }
  process.off('beforeExit', onStall)
  if (code !== 'when-idle') await exitWhenFlushed(code)
}

async function run([name, ...args]: string[]): Promise<Ending> {
  if (name === undefined) {
    process.stderr.write(`${generalHelp()}\n`)
    return 2
  }
  if (HELP.includes(name)) {
    if (args.length > 0 && args[0][0] !== '-') return run([args[0], '--help'])
    print(generalHelp())
    return 0
  }
  if (name === '--as' && /^(?:np[mx]|pnpm|yarn)$/.test(args[0])) {
    const { runAlias } = await import('../tools/aliases.ts')
    return exitCodeOf(runAlias(args[0] as Parameters<typeof runAlias>[0], args.slice(1), process.cwd()))
  }
  if (name === '--version') {
    print(`volt ${VERSION}`)
    return 0
  }
  if (name === 'optimize') {
    print('There is nothing to do: Volt does not bundle dependencies ahead of time.')
    return 0
  }
  if (!Object.hasOwn(COMMANDS, name)) {
    if (name[0] === '-') throw new UsageError(`A command has to come before ${name}`)
    throw new UsageError(`Unknown command "${name}"`, { written: name, choices: Object.keys(COMMANDS) })
  }
  const command = COMMANDS[name]
  const own = command.endsAtOperand
    ? args.slice(0, args.length - readArguments(command.flags, args, true).rest.length)
    : args
  if (own.includes('--help') || own.includes('-h')) {
    print(commandHelp(name, command))
    return 0
  }
  return (await command.run(parseCall(name, command, args))) ?? 0
}

/** A script has called `vite`, which under `volt run` is this. */
async function asVite(args: string[]): Promise<string[]> {
  process.stderr.write(`"vite" is Volt here: volt ${args.join(' ')}`.trimEnd() + '\n')
  return args[0] === '-v' || args[0] === '--version' ? ['--version'] : withCommandFirst(args, true)
}

const VITE_COMMANDS = ['dev', 'serve', 'build', 'preview', 'optimize']

/**
 * The same line with its command first. As for Vite, flags may come before the command, and in a Vite
 * project `dev` may be left out.
 */
async function withCommandFirst(argv: string[], isCalledVite = false): Promise<string[]> {
  const flags = { ...COMMANDS.preview.flags, ...COMMANDS.build.flags, ...COMMANDS.dev.flags }
  const { operands, options } = readArguments(flags, argv)
  const [first] = operands
  if (VITE_COMMANDS.includes(first?.value))
    return [first.value === 'serve' ? 'dev' : first.value, ...argv.toSpliced(first.index, 1)]
  if (isCalledVite) return ['dev', ...argv]
  const named = options.findLast(({ name }) => name === 'config')?.value
  const folder = absolutePath(first?.value ?? '')
  const configFile = named ? absolutePath(named) : findConfigFile(folder)
  // A word that names no folder is a mistyped command.
  if (!existsSync(folder) || (configFile && !existsSync(configFile))) return argv
  const isVite = configFile ? await isViteConfig(configFile) : [folder, absolutePath()].some(listsVite)
  return isVite ? ['dev', ...argv] : argv
}

import { parseCall, UsageError } from './arguments.ts'
import { COMMANDS } from './commands.ts'
import { commandHelp, generalHelp } from './help.ts'
import { type Ending, exitWhenFlushed, ignoreClosedPipes } from './lifetime.ts'
import { print, printError, printUsageError } from './terminal.ts'

const HELP = ['help', '--help', '-h']

export async function dispatch(given: string[]): Promise<void> {
  ignoreClosedPipes()
  let argv = given
  let code: Ending
  // Running out of work before the command is done is a failure.
  const onStall = (): void => void (process.exitCode = 1)
  process.once('beforeExit', onStall)
  try {
    if (!Object.hasOwn(COMMANDS, argv[0]) && !HELP.includes(argv[0]))
      argv = await (await import('./command-name.ts')).withCommandFirst(argv)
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
  if (name === 'optimize') {
    print('There is nothing to do: Volt does not bundle dependencies ahead of time.')
    return 0
  }
  if (!Object.hasOwn(COMMANDS, name)) {
    if (name[0] === '-') throw new UsageError(`A command has to come before ${name}`)
    throw new UsageError(`Unknown command "${name}"`, { written: name, choices: Object.keys(COMMANDS) })
  }
  const command = COMMANDS[name]
  if (args.includes('--help') || args.includes('-h')) {
    print(commandHelp(name, command))
    return 0
  }
  return (await command.run(parseCall(name, command, args))) ?? 0
}

import { parseCall, UsageError } from './arguments.ts'
import { COMMANDS } from './commands.ts'
import { commandHelp, generalHelp } from './help.ts'
import { exitWhenFlushed, ignoreClosedPipes } from './lifetime.ts'
import { print, printError, printUsageError } from './terminal.ts'

export async function dispatch(argv: string[]): Promise<void> {
  ignoreClosedPipes()
  // Every command ends in `exitWhenFlushed`, so running out of work before that is a failure.
  process.once('beforeExit', () => (process.exitCode = 1))
  let code: number
  try {
    code = await run(argv)
  } catch (error) {
    if (error instanceof UsageError)
      await printUsageError(error, Object.hasOwn(COMMANDS, argv[0]) ? argv[0] : undefined)
    else printError(error)
    code = error instanceof UsageError ? 2 : 1
  }
  await exitWhenFlushed(code)
}

async function run([name, ...args]: string[]): Promise<number> {
  if (name === undefined) {
    process.stderr.write(`${generalHelp()}\n`)
    return 2
  }
  if (name === 'help' || name === '--help' || name === '-h') {
    if (args.length > 0 && args[0][0] !== '-') return run([args[0], '--help'])
    print(generalHelp())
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

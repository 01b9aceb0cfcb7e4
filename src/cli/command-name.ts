// Finds the command in a command line that is written as for Vite, where `dev` may be left out
// and flags may come before the command.
import { existsSync } from 'node:fs'
import { findConfigFile, isViteConfig } from '../config/config-file.ts'
import { listsVite } from '../config/vite-version.ts'
import { absolutePath } from '../files/paths.ts'
import { readArguments } from './arguments.ts'
import { COMMANDS } from './commands.ts'

const VITE_COMMANDS = ['dev', 'serve', 'build', 'preview', 'optimize']

/** The same line with its command first. Outside a Vite project, a line without one stays as it is. */
export async function withCommandFirst(argv: string[]): Promise<string[]> {
  const flags = { ...COMMANDS.preview.flags, ...COMMANDS.build.flags, ...COMMANDS.dev.flags }
  const { operands, options } = readArguments(flags, argv)
  const [first] = operands
  if (VITE_COMMANDS.includes(first?.value))
    return [first.value === 'serve' ? 'dev' : first.value, ...argv.toSpliced(first.index, 1)]
  const named = options.findLast(({ name }) => name === 'config')?.value
  const folder = absolutePath(first?.value ?? '')
  const configFile = named ? absolutePath(named) : findConfigFile(folder)
  // A word that names no folder is a mistyped command.
  if (!existsSync(folder) || (configFile && !existsSync(configFile))) return argv
  const isVite = configFile ? await isViteConfig(configFile) : [folder, absolutePath()].some(listsVite)
  return isVite ? ['dev', ...argv] : argv
}

// From flags to the options that open a project. Paths in flags are relative to the working directory.
import { existsSync } from 'node:fs'
import { posix } from 'node:path'
import { warningOf } from '../base/diagnostics/diagnostic.ts'
import { displayPath } from '../base/diagnostics/format.ts'
import { absolutePath } from '../base/files/paths.ts'
import { keyName } from '../config/checks.ts'
import type { Config } from '../config/config.ts'
import { findConfigFile } from '../config/config-file.ts'
import { checkConfig } from '../config/schema.ts'
import { tailwindSource } from '../config/tailwind-config.ts'
import type { Command, UserConfig } from '../config/user-config.ts'
import type { ProjectOptions } from '../project/load-project.ts'
import { NAMED_TARGETS } from '../vite/options/defaults.ts'
import { type Call, UsageError } from './arguments.ts'
import { prepareEnvironment } from './environment.ts'
import { paint, printDiagnostics, printStatus, setLogLevel } from './terminal.ts'
import { unavailableFlags, viteOptionsOf } from './vite-flags.ts'

/** Gives the options that open the project, and sets the process up for its config to be read. */
export function prepareProject(command: Command | 'preview', call: Call): ProjectOptions {
  const options = projectOptions(command, call)
  setLogLevel(call.value('logLevel'))
  const notes = ['VOLT_PROFILE=1 prints the time that each stage and plugin takes.']
  printDiagnostics(
    unavailableFlags(call).map((flag) =>
      warningOf('vite-option', `Volt has no --${flag} and ignores it`, { notes }),
    ),
  )
  prepareEnvironment(options)
  return options
}

export function projectOptions(command: Command | 'preview', call: Call): ProjectOptions {
  const overrides = overridesOf(call, command)
  const [problem] = checkConfig(overrides)
  if (problem) {
    const flag = `--${problem.path.findLast((key) => typeof key === 'string')}`
    throw new UsageError(problem.message.replace(`"${keyName(problem.path)}"`, flag), {
      notes: problem.notes,
    })
  }
  const preview = command === 'preview'
  const named = call.value('config')
  const options = {
    command: preview ? 'build' : command,
    preview,
    watch: call.has('watch'),
    cwd: absolutePath(),
    configFile: named,
    overrides,
    viteFlags: viteOptionsOf(call, preview ? 'preview' : 'server', command === 'dev'),
    cache: !call.has('no-cache') && !call.has('force'),
  } as const
  const [folder] = call.operands.map((operand) => absolutePath(operand))
  if (folder === undefined) return options
  // A Volt config in that folder keeps its own `root`.
  if (named === undefined && hasVoltConfig(folder)) return { ...options, cwd: folder }
  overrides.root ??= folder
  // As in Vite, a Vite config is looked for in that folder alone.
  return named !== undefined || hasVoltConfig(options.cwd) ? options : { ...options, cwd: folder }
}

function hasVoltConfig(folder: string): boolean {
  return posix.basename(findConfigFile(folder) ?? '').startsWith('volt.')
}

function overridesOf({ has, value, values }: Call, command: Command | 'preview'): UserConfig {
  const path = (flag: string): string | undefined => value(flag) && absolutePath(value(flag)!)
  const paths = (flag: string): string[] | undefined => values(flag)?.map((item) => absolutePath(item))
  const unless = (flag: string): false | undefined => (has(flag) ? false : undefined)
  const port = value('port')
  const tailwind = defined({
    css: path('tailwind-css'),
    sources: values('tailwind-source')?.map((source) => tailwindSource(source, absolutePath())),
  })
  return (
    defined({
      root: path('root'),
      entry: values('entry')?.map(entryPath),
      mode: value('mode'),
      target: values('target')?.flatMap((name) => NAMED_TARGETS[name] ?? name),
      external: values('external'),
      resolveDirs: paths('resolve-dir'),
      tailwind: tailwind ?? (has('tailwind') || undefined),
      outdir: path('outdir'),
      base: command === 'dev' ? undefined : value('base'),
      format: value('format') as UserConfig['format'],
      platform: value('platform') as UserConfig['platform'],
      minify: unless('no-minify'),
      sourcemap: unless('no-sourcemap'),
      hash: unless('no-hash'),
      codeSplitting: unless('no-code-splitting'),
      server: defined({
        host: value('host'),
        port: (port && /^\d+$/.test(port) ? Number(port) : port) as number | undefined,
        watchDirs: paths('watch-dir'),
        proxy: value('proxy'),
      }),
    }) ?? {}
  )
}

/** The object without its unset keys, or nothing if that leaves none. */
function defined<Values extends object>(values: Values): Values | undefined {
  const entries = Object.entries(values).filter(([, value]) => value !== undefined)
  return entries.length > 0 ? (Object.fromEntries(entries) as Values) : undefined
}

const GLOB_SYNTAX = /[*{]/

/** What is neither a file here nor a glob is left for the project folder, the resolver and plugins. */
function entryPath(entry: string): string {
  const isPath = entry !== '' && entry[0] !== '!' && (existsSync(entry) || GLOB_SYNTAX.test(entry))
  return isPath ? absolutePath(entry) : entry
}

/** Nobody expects Volt to read a Vite config, so it says when it has. */
export function announceConfig({ configFile, isViteProject }: Config): void {
  if (configFile && isViteProject) printStatus(paint.dim(`Using ${displayPath(configFile, absolutePath())}`))
}

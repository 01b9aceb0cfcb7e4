// From flags to the options that open a project. Paths in flags are relative to the working directory.
import { existsSync } from 'node:fs'
import { keyName } from '../config/checks.ts'
import { isViteConfig } from '../config/config-file.ts'
import type { Config } from '../config/config.ts'
import { checkConfig } from '../config/schema.ts'
import { tailwindSource } from '../config/tailwind-config.ts'
import type { Command, UserConfig } from '../config/user-config.ts'
import { displayPath } from '../diagnostics/format.ts'
import { absolutePath } from '../files/paths.ts'
import type { ProjectOptions } from '../project/load-project.ts'
import { UsageError, type Call } from './arguments.ts'
import { paint } from './terminal.ts'

export function projectOptions(command: Command, call: Call): ProjectOptions {
  const overrides = overridesOf(call)
  const [problem] = checkConfig(overrides)
  if (problem) {
    const flag = `--${problem.path.findLast((key) => typeof key === 'string')}`
    throw new UsageError(problem.message.replace(`"${keyName(problem.path)}"`, flag), {
      notes: problem.notes,
    })
  }
  return {
    command,
    cwd: absolutePath(),
    configFile: call.value('config'),
    overrides,
    cache: !call.has('no-cache'),
  }
}

function overridesOf({ has, value, values }: Call): UserConfig {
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
      target: values('target'),
      external: values('external'),
      resolveDirs: paths('resolve-dir'),
      tailwind: tailwind ?? (has('tailwind') || undefined),
      outdir: path('outdir'),
      base: value('base'),
      format: value('format') as UserConfig['format'],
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
export function announceConfig({ configFile }: Config): void {
  if (configFile && isViteConfig(configFile))
    console.log(paint.dim(`Using ${displayPath(configFile, absolutePath())}`))
}

// The flags of Vite's command line that Volt has no flag of its own for. With them, only the
// command's name changes in a script.
import type { Options } from '../vite/vite-config.ts'
import { type Call, type Flag, UsageError } from './arguments.ts'

const toggle = (help: string): Flag => ({ help, negatable: true, fromVite: true })
const valued = (value: string, help: string): Flag => ({ value, help, fromVite: true })
const optional = (value: string, help: string): Flag => ({ ...toggle(help), value, implied: 'true' })

const UNAVAILABLE = {
  debug: { ...optional('[TOPIC]', 'Not available'), short: 'd' },
  filter: { ...valued('TEXT', 'Not available'), short: 'f' },
  profile: optional('[NAME]', 'Not available'),
}

const COMMON_FLAGS: Record<string, Flag> = {
  logLevel: {
    ...valued('LEVEL', 'How much to print'),
    short: 'l',
    choices: ['info', 'warn', 'error', 'silent'],
  },
  clearScreen: toggle('No effect: Volt never clears the screen'),
  configLoader: valued('NAME', 'No effect: Volt has one way to load a config'),
  ...UNAVAILABLE,
}

const force = toggle('The same as --no-cache')
const outDir = valued('FOLDER', 'The folder of the output, relative to the root')
const SERVER_FLAGS = { strictPort: toggle('Fail if the port is taken'), https: toggle('Not available') }

export const VITE_FLAGS = {
  dev: {
    ...SERVER_FLAGS,
    base: valued('PATH', 'The path to serve under'),
    cors: toggle('Let pages of any origin load the sources'),
    force,
    experimentalBundle: toggle('No effect: Volt always bundles in dev'),
    ...COMMON_FLAGS,
  },
  build: {
    outDir,
    assetsDir: valued('FOLDER', 'The folder for assets inside the output'),
    assetsInlineLimit: valued('BYTES', 'The size below which an asset is inlined'),
    sourcemap: { ...optional('[KIND]', 'Write source maps'), choices: ['true', 'false', 'inline', 'hidden'] },
    minify: {
      ...optional('[NAME]', 'Minify, always with OXC'),
      choices: ['true', 'false', 'oxc', 'esbuild', 'terser'],
    },
    manifest: optional('[FILE]', 'Write a manifest'),
    emptyOutDir: toggle('Empty the output folder, even outside the root'),
    force,
    ssr: optional('[ENTRY]', 'Build for a server'),
    ssrManifest: optional('[FILE]', 'Write which files each module needs'),
    app: toggle('Not available'),
    ...COMMON_FLAGS,
  },
  preview: { ...SERVER_FLAGS, outDir, ...COMMON_FLAGS },
} satisfies Record<string, Record<string, Flag>>

/** The flags that were given and that Volt has nothing for. The config's checks speak of the others. */
export function unavailableFlags(call: Call): string[] {
  return Object.keys(UNAVAILABLE).filter(call.has)
}

/** The flags in the shape of Vite's config, if any was given. */
export function viteOptionsOf(call: Call, server: 'server' | 'preview', isDev: boolean): Options | undefined {
  const pick = (...flags: string[]): Options =>
    Object.fromEntries(flags.flatMap((flag) => (call.value(flag) ? [[flag, call.setting(flag)]] : [])))
  const limit = call.value('assetsInlineLimit')
  if (limit !== undefined && !/^\d+$/.test(limit))
    throw new UsageError(`--assetsInlineLimit must be a number of bytes, not "${limit}"`)
  const groups = {
    build: {
      ...pick('sourcemap', 'minify', 'manifest', 'emptyOutDir', 'ssr', 'ssrManifest'),
      ...(call.value('outDir') && { outDir: call.value('outDir') }),
      ...(call.value('assetsDir') !== undefined && { assetsDir: call.value('assetsDir') }),
      ...(limit !== undefined && { assetsInlineLimit: Number(limit) }),
    },
    [server]: pick('strictPort', 'cors', 'https'),
  }
  const options = {
    ...Object.fromEntries(Object.entries(groups).filter(([, group]) => Object.keys(group).length > 0)),
    ...pick('logLevel'),
    ...(isDev && pick('base')),
    ...(call.has('app') && { builder: {} }),
  }
  return Object.keys(options).length > 0 ? options : undefined
}

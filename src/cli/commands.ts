// Every command and flag. A command's code is loaded only when it runs.
import { type Backend, BACKENDS, type Template, TEMPLATES } from '../init/choices.ts'
import type { Command, Flag } from './arguments.ts'
import { PACKAGE_COMMANDS } from './package-commands.ts'
import { TOOL_COMMANDS } from './tool-commands.ts'
import { VITE_FLAGS } from './vite-flags.ts'

const PROJECT_FLAGS = {
  config: { short: 'c', value: 'FILE', help: 'The config file to read' },
  root: { value: 'FOLDER', help: 'What URLs and manifest keys are relative to' },
  mode: { short: 'm', value: 'NAME', help: 'The mode, which chooses the .env files' },
  'ignore-stdin': { help: 'Keep running when standard input closes' },
} satisfies Record<string, Flag>

const COMPILE_FLAGS: Record<string, Flag> = {
  ...PROJECT_FLAGS,
  entry: { value: 'PATH', repeatable: true, help: 'A page, script or stylesheet; may be a glob' },
  target: { value: 'TARGET', help: 'The oldest syntax or browsers to support: es2020, safari16' },
  external: { value: 'NAME', repeatable: true, help: 'An import or URL to leave as it is' },
  'resolve-dir': { value: 'FOLDER', repeatable: true, help: 'One more folder that holds packages' },
  tailwind: { help: 'Turn Tailwind on, whatever the config says' },
  'tailwind-css': { value: 'FILE', help: 'A Tailwind stylesheet to add as an entry' },
  'tailwind-source': { value: 'PATH', repeatable: true, help: 'A folder or glob to scan for classes' },
  'no-cache': { help: 'Neither read nor write the cache' },
}

const OUTPUT_FLAGS: Record<string, Flag> = {
  outdir: { value: 'FOLDER', help: 'The folder of the output (dist)' },
  base: { value: 'URL', help: 'The public URL of the output' },
}

function addressFlags(port: number): Record<string, Flag> {
  return {
    host: {
      value: 'HOST',
      implied: '0.0.0.0',
      help: 'The address to listen on (localhost); alone, every address',
    },
    port: { value: 'PORT', help: `The port to listen on (${port}, or the next that is free)` },
    open: { value: '[PATH]', implied: 'true', negatable: true, help: 'Open the page in a browser' },
  }
}

/** The project's folder, if it is not the working directory. */
const root: Command['operands'] = { name: 'root', least: 0, most: 1, isFolder: true }

export const COMMANDS: Record<string, Command> = {
  dev: {
    summary: 'Start the dev server, with hot updates',
    flags: {
      ...addressFlags(5173),
      'watch-dir': {
        value: 'FOLDER',
        repeatable: true,
        help: 'One more folder to watch for Tailwind classes',
      },
      proxy: { value: 'URL', help: 'A backend that gets all that Volt does not serve' },
      ...COMPILE_FLAGS,
      ...VITE_FLAGS.dev,
    },
    operands: root,
    operandHint: 'It takes one folder, that of the project. Use --entry % for an entry.',
    passesRest: true,
    run: async (call) => (await import('./server-commands.ts')).runDev(call),
  },
  build: {
    summary: 'Bundle the project for production',
    flags: {
      ...OUTPUT_FLAGS,
      format: {
        value: 'FORMAT',
        choices: ['esm', 'cjs', 'umd', 'iife'],
        help: 'The kind of script to write',
      },
      platform: { value: 'NAME', choices: ['browser', 'node'], help: 'Where the output runs (browser)' },
      'no-minify': { help: 'Leave the output readable' },
      'no-sourcemap': { help: 'Write no source maps' },
      'no-hash': { help: 'Give entries plain names, such as app.js' },
      'no-code-splitting': { help: 'Write one script for each entry' },
      watch: { short: 'w', negatable: true, help: 'Build again whenever a file changes' },
      analyze: { help: 'Write a page that shows what the bundle is made of' },
      json: { help: 'Print the result as JSON' },
      ...COMPILE_FLAGS,
      ...VITE_FLAGS.build,
    },
    operands: root,
    operandHint: 'It takes one folder, that of the project. Use --entry % for an entry.',
    passesRest: true,
    run: async (call) => (await import('./build-command.ts')).runBuildCommand(call),
  },
  preview: {
    summary: 'Serve the last build',
    flags: { ...addressFlags(4173), ...OUTPUT_FLAGS, ...PROJECT_FLAGS, ...VITE_FLAGS.preview },
    operands: root,
    operandHint: 'It takes one folder, that of the project.',
    passesRest: true,
    run: async (call) => (await import('./server-commands.ts')).runPreview(call),
  },
  init: {
    summary: 'Start a project, or add a frontend to a backend',
    operands: { name: 'folder', least: 0, most: 1 },
    flags: {
      template: { short: 't', value: 'NAME', choices: TEMPLATES, help: 'The framework' },
      backend: { value: 'NAME', choices: BACKENDS, help: 'The backend, if not the one detected' },
      tailwind: { help: 'Set up Tailwind' },
      'no-tailwind': { help: 'Leave Tailwind out, without asking' },
    },
    run: async (call) =>
      (await import('../init/init.ts')).init(process.cwd(), {
        folder: call.operands[0],
        template: call.value('template') as Template | undefined,
        backend: call.value('backend') as Backend | undefined,
        tailwind: call.has('no-tailwind') ? false : call.has('tailwind') || undefined,
      }),
  },
  ...PACKAGE_COMMANDS,
  ...TOOL_COMMANDS,
}

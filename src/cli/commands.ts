// Every command and flag. A command's code is loaded only when it runs.
import { BACKENDS, TEMPLATES, type Backend, type Template } from '../init/choices.ts'
import type { Command, Flag } from './arguments.ts'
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
const offline: Flag = { help: 'Use only the package cache' }
const workspace: Flag = { short: 'w', value: 'NAME', help: 'The workspace to change' }
const packages = (least: number): Command['operands'] => ({ name: 'package', least, most: Infinity })
const installer = (): Promise<typeof import('../install/commands.ts')> => import('../install/commands.ts')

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
      format: { value: 'FORMAT', choices: ['esm', 'iife'], help: 'The kind of script to write' },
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
  install: {
    summary: 'Install the packages that package.json lists',
    flags: {
      frozen: { help: 'Fail rather than change the lockfile' },
      production: { help: 'Leave out devDependencies' },
      offline,
    },
    operandHint: 'To add a package, run `volt add %`.',
    run: async ({ has }) =>
      (await installer()).install(process.cwd(), {
        frozen: has('frozen'),
        production: has('production'),
        offline: has('offline'),
      }),
  },
  add: {
    summary: 'Add packages',
    operands: packages(1),
    flags: {
      dev: { short: 'D', help: 'Add to devDependencies' },
      exact: { short: 'E', help: 'Save the exact version, not a range' },
      workspace,
      offline,
    },
    run: async ({ operands, has, value }) =>
      (await installer()).add(process.cwd(), operands, {
        dev: has('dev'),
        exact: has('exact'),
        offline: has('offline'),
        workspace: value('workspace'),
      }),
  },
  remove: {
    summary: 'Remove packages',
    operands: packages(1),
    flags: { workspace },
    run: async ({ operands, value }) =>
      (await installer()).remove(process.cwd(), operands, { workspace: value('workspace') }),
  },
  update: {
    summary: 'Update packages, all or some, within their ranges',
    operands: packages(0),
    flags: {},
    run: async ({ operands }) => (await installer()).update(process.cwd(), operands),
  },
  why: {
    summary: 'Show what depends on a package',
    operands: { name: 'package', least: 1, most: 1 },
    flags: {},
    run: async ({ operands }) => (await installer()).why(process.cwd(), operands[0]),
  },
}

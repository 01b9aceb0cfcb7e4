import { existsSync, lstatSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { fail, messageOf } from '../base/diagnostics/diagnostic.ts'
import { writeEditorTypes } from '../base/editor-types.ts'
import { detectBackend, readIfPresent } from './backends.ts'
import { type Answers, askForRest } from './questions.ts'
import { planScaffold, type Scaffold } from './scaffold.ts'

export interface InitOptions extends Partial<Answers> {
  folder?: string
}

export async function init(cwd: string, options: InitOptions = {}): Promise<void> {
  const dir = resolve(cwd, options.folder ?? '.')
  const defaults: Answers = {
    template: options.template ?? 'vanilla',
    backend: options.backend ?? detectBackend(dir),
    tailwind: options.tailwind ?? false,
  }
  const answers = process.stdin.isTTY && process.stdout.isTTY ? await askForRest(options, defaults) : defaults
  const scaffold = await planScaffold(dir, answers)
  const kept = writeMissing(dir, scaffold.files)
  await writeEditorTypes(dir)

  const backend = answers.backend === 'none' ? '' : ` for ${answers.backend}`
  const paragraphs = [
    `A ${answers.template} frontend${backend}${answers.tailwind ? ', with Tailwind' : ''}:`,
    Object.keys(scaffold.files)
      .sort()
      .map((file) => (kept.has(file) ? `  kept   ${file} (it exists)` : `  wrote  ${file}`))
      .join('\n'),
    ...adviceOnKeptFiles(dir, scaffold, kept),
    ...(scaffold.steps
      ? [scaffold.steps.trimEnd(), 'Where the app should appear:', '  <div id="app"></div>']
      : []),
    'Next:',
    [
      ...(dir === cwd ? [] : [`cd ${quoted(options.folder ?? '.')}`]),
      ...installCommands(dir, scaffold, kept),
      'volt dev',
    ]
      .map((command) => `  ${command}`)
      .join('\n'),
  ]
  console.log(paragraphs.join('\n\n'))
}

/** Gives the paths that were left alone because something was there. */
function writeMissing(dir: string, files: Record<string, string>): Set<string> {
  const kept = new Set<string>()
  for (const [path, text] of Object.entries(files)) {
    const file = join(dir, path)
    try {
      mkdirSync(dirname(file), { recursive: true })
      if (lstatSync(file, { throwIfNoEntry: false }) || isShadowingConfig(dir, path)) kept.add(path)
      else writeFileSync(file, text, { flag: 'wx' })
    } catch (error) {
      fail('unwritable-file', `Cannot write ${path}`, { file, notes: [messageOf(error)] })
    }
  }
  return kept
}

/** A new volt.config.ts would take the place of a config with another extension. */
function isShadowingConfig(dir: string, path: string): boolean {
  return path === 'volt.config.ts' && readdirSync(dir).some((name) => /^volt\.config\.m?[jt]s$/.test(name))
}

function adviceOnKeptFiles(dir: string, { files }: Scaffold, kept: Set<string>): string[] {
  const advice: string[] = []
  const indented = (text: string): string => text.trimEnd().replace(/^/gm, '  ')
  if (kept.has('volt.config.ts'))
    advice.push('Your Volt config needs these settings:', indented(files['volt.config.ts']))
  if (kept.has('index.html')) {
    advice.push(
      'The <body> of your index.html needs:',
      indented(files['index.html'].match(/<(?:div|script).*/g)!.join('\n')),
    )
  }
  const ignored = readIfPresent(dir, '.gitignore')
    .split(/\r?\n/)
    .map((line) => line.replace(/^\/|\/$/g, ''))
  const missing = files['.gitignore']
    .split('\n')
    .filter((line) => line && !ignored.includes(line.replace(/^\//, '')))
  if (missing.length > 0) advice.push('Add to .gitignore:', indented(missing.join('\n')))
  const viteConfig = readdirSync(dir).find((name) => name.startsWith('vite.config.'))
  if (viteConfig && 'volt.config.ts' in files) {
    advice.push(`Volt now reads its own config. Delete that to run on ${viteConfig} instead.`)
  }
  return advice
}

/** Volt's own types for editors lie in node_modules before anything is installed. */
function hasPackages(dir: string): boolean {
  const modules = join(dir, 'node_modules')
  return existsSync(modules) && readdirSync(modules).some((name) => name !== '@types')
}

function installCommands(dir: string, { packages }: Scaffold, kept: Set<string>): string[] {
  if (!packages.dependencies) {
    // The backend's own entries may import what its package.json lists.
    return kept.has('package.json') && !hasPackages(dir) ? ['volt install'] : []
  }
  if (!kept.has('package.json')) return ['volt install']
  const commands = [`volt add ${Object.keys(packages.dependencies).join(' ')}`]
  if (packages.devDependencies)
    commands.push(`volt add -D ${Object.keys(packages.devDependencies).join(' ')}`)
  return commands
}

function quoted(folder: string): string {
  if (/^[\w./-]+$/.test(folder)) return folder
  return process.platform === 'win32' ? `"${folder}"` : `'${folder.replaceAll("'", `'\\''`)}'`
}

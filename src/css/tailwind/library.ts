// Loads Tailwind itself, and the plugins and configs that stylesheets name.
import type * as Tailwind from 'tailwindcss'
import { isInPackage } from '../../base/files/paths.ts'
import { type CodeInputs, inputsOfCode } from '../../config/code-inputs.ts'
import type { Config } from '../../config/config.ts'
import { importPackageFile, importProjectPackage } from '../../resolve/project-package.ts'
import type { Loaded } from '../loaded-code.ts'

export type TailwindLibrary = Pick<typeof Tailwind, 'compile'> & Partial<typeof Tailwind>

/** What plugins import from Tailwind. The imports are spelled out so that the executable holds them. */
const HELPERS: Record<string, () => Promise<{ default: object }>> = {
  'tailwindcss/plugin': () => import('tailwindcss/plugin'),
  'tailwindcss/colors': () => import('tailwindcss/colors'),
  'tailwindcss/defaultTheme': () => import('tailwindcss/defaultTheme'),
  'tailwindcss/lib/util/flattenColorPalette': () => import('tailwindcss/lib/util/flattenColorPalette'),
}

/** `ownCopy` is the package.json of the project's Tailwind, if it has one. */
export function loadTailwind(config: Config, ownCopy: string | undefined): Promise<TailwindLibrary> {
  return ownCopy ? importProjectPackage(config, 'tailwindcss', ownCopy) : import('tailwindcss')
}

export async function loadExtension(
  config: Config,
  file: string,
  ownCopy: string | undefined,
): Promise<Loaded<unknown>> {
  const loaded = await importExtension(config, file, ownCopy)
  return { ...loaded, inputs: inputsOfTailwindCode(config, file) }
}

export function inputsOfTailwindCode(config: Config, file: string): CodeInputs | undefined {
  return config.cache ? inputsOfCode(config, file, /^tailwindcss(?:\/|$)/) : undefined
}

async function importExtension(
  config: Config,
  file: string,
  ownCopy: string | undefined,
): Promise<Loaded<unknown>> {
  // The runtime loads a package fastest. Where that fails for want of Tailwind, Volt runs it instead.
  const native = isInPackage(file) ? await importPackageFile(file).catch(() => undefined) : undefined
  if (native) return { value: defaultOf(native), dependencies: [file] }

  const provided: Record<string, object> = {}
  for (const [name, loadShipped] of Object.entries(HELPERS)) {
    const helper = await (ownCopy
      ? importProjectPackage<{ default: object }>(config, name, ownCopy)
      : loadShipped())
    provided[name] = provided[`${name}.js`] = helper.default
  }
  const { importUserFile } = await import('../../config/import-file.ts')
  const options = { provided, providesToPackages: true, resolveDirs: config.resolveDirs }
  const { exports, dependencies } = await importUserFile(file, options)
  return { value: defaultOf(exports), dependencies }
}

/** Node wraps CommonJS in a `default` of its own, also where `{ __esModule, default }` has one already. */
function defaultOf(exports: Record<string, unknown>): unknown {
  const value = exports.default ?? exports
  return Object(value).default ?? value
}

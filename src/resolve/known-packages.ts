// All that resolution knows about packages by name, each with its reason.
import { isInPackage, relativePath } from '../files/paths.ts'
import { isObject } from '../files/json.ts'
import type { PackageManifest } from './manifests.ts'
import type { Resolution } from './resolution.ts'

/** These keep the current component in a variable of their own, so a page breaks with two copies of one. */
export const FRAMEWORKS: ReadonlySet<string> = new Set([
  'react',
  'react-dom',
  'vue',
  'svelte',
  'preact',
  'solid-js',
])

/**
 * Whether a package that imports a framework means the app's copy. A linked package does, though it has
 * a copy of its own to be developed with. An installed one does unless it brings the framework with it.
 */
export function meansAppCopy(
  framework: string,
  folder: string,
  importer: PackageManifest | undefined,
): boolean {
  if (!isInPackage(`${folder}/`)) return true
  const { name, dependencies } = importer?.fields ?? {}
  const isNested = /\/node_modules\/[^.].*\/node_modules\//.test(folder)
  const bringsIt = isObject(dependencies) && framework in dependencies
  return !bringsIt && !isNested && !FRAMEWORKS.has(String(name)) && !String(name).startsWith('@vue/')
}

export function twoCopiesWarning(
  name: string,
  copies: PackageManifest[],
  projectDir: string,
): Resolution['warning'] {
  const shown = copies.map(
    ({ folder, fields }) => `${String(fields.version)} in ${relativePath(projectDir, folder)}`,
  )
  return {
    code: 'duplicate-framework',
    message: `The app has ${copies.length} copies of "${name}": ${shown.sort().join(' and ')}`,
    notes: [
      `Components of one copy fail inside another. To use only the project's, add "${name}" to \`dedupe\` (\`resolve.dedupe\` in a Vite config).`,
    ],
  }
}

/**
 * Moment ships every file twice, and its locales and plugins add themselves to the copy that they ask for.
 * With both in a bundle, dates would silently stay in English, so its CommonJS copy stands for both.
 */
const MOMENT_TWIN = /(\/node_modules\/moment\/)dist\/(moment\.js|locale\/[\w-]+\.js)$/

/** The file that stands for `file` where a package ships the same module twice. */
export function twinOf(file: string): string | undefined {
  return MOMENT_TWIN.test(file) ? file.replace(MOMENT_TWIN, '$1$2') : undefined
}

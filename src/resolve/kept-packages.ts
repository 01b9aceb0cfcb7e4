// Which imports of packages stay in a server's output. One stays only if Node, started in the project, can load it:
//
//   import 'express'           stays
//   import 'lodash/map'        stays, as 'lodash/map.js'
//   import 'ui/Button.vue'     is bundled, like a package that is only linked
import {
  extensionOf,
  isFileId,
  isInPackage,
  isInside,
  isRelative,
  relativePath,
} from '../base/files/paths.ts'
import { needsSvelteCompiler } from '../base/known-packages.ts'
import { escapeRegExp } from '../base/wildcards.ts'
import type { Origin, ResolverState } from './lookup.ts'
import { owningManifest, splitPackageName } from './manifests.ts'
import { hasExports, resolvePackage } from './packages.ts'
import type { Resolution } from './resolution.ts'

const LOADED_BY_NODE = /^\.(?:[cm]?js|node)$/

function matches(pattern: string | RegExp, name: string, specifier: string): boolean {
  const whole =
    typeof pattern === 'string' ? new RegExp(`^${pattern.split('*').map(escapeRegExp).join('.*')}$`) : pattern
  return [name, specifier].some((text) => text.search(whole) !== -1)
}

/** The import to leave in the output in place of `found`, if there is one. */
export function keptImportOf(
  state: ResolverState,
  specifier: string,
  { kind }: Origin,
  found: Resolution,
): Resolution | undefined {
  const { bundleDependencies = true, keptDependencies = [], projectDir } = state.options
  if (bundleDependencies === true && keptDependencies !== true && keptDependencies.length === 0)
    return undefined
  const isScript = kind === 'import' || kind === 'dynamic' || kind === 'require'
  if (
    !isScript ||
    isRelative(specifier) ||
    isFileId(specifier) ||
    specifier[0] === '#' ||
    !LOADED_BY_NODE.test(extensionOf(found.id))
  )
    return undefined
  const [name, subpath] = splitPackageName(specifier)
  const manifest = owningManifest(state.manifests, found.id)
  const isBundled =
    bundleDependencies === true || bundleDependencies.some((pattern) => matches(pattern, name, specifier))
  const isNamed =
    keptDependencies !== true && (keptDependencies.includes(name) || keptDependencies.includes(specifier))
  if (!manifest || manifest.folder === projectDir) return undefined
  if (
    !isNamed &&
    (isBundled ||
      needsSvelteCompiler(manifest.fields) ||
      (keptDependencies !== true && !isInPackage(found.id)))
  )
    return undefined

  const rules = {
    extensions: ['.js', '.json', '.node'],
    mainFields: ['main'],
    conditions: ['node', kind === 'require' ? 'require' : 'import'],
  }
  const loaded = resolvePackage(
    { ...state, resolveDirs: [], holders: new Map() },
    specifier,
    projectDir,
    rules,
  )
  const file = loaded && state.tree.realPath(loaded)
  const folder = state.tree.realPath(manifest.folder)
  if (!file || !isInside(folder, file)) return undefined
  const path = relativePath(folder, file)
  const isExact = !subpath || hasExports(manifest)
  return { id: isExact ? specifier : `${name}/${path}`, external: true }
}

import { absolutePath, isFileId, isInside, isRelative } from '../base/files/paths.ts'
import { candidatePaths, type Origin, type ResolverState } from './lookup.ts'
import { packageHolders } from './manifests.ts'
import { mapTargets } from './packages.ts'
import type { Resolution } from './resolution.ts'

/** The folder that a glob starts in. One that a path or an alias names need not exist yet: it is still watched. */
export function findFolder(
  state: ResolverState,
  written: string,
  aliased: string,
  origin: Origin,
): Resolution | undefined {
  const { root } = state.options
  const existing = findExistingFolder(state, aliased, origin)
  if (existing !== undefined) return { id: existing }
  if (!isFileId(aliased)) return undefined
  return { id: absolutePath(root, aliased !== written || isInside(root, aliased) ? aliased : `.${aliased}`) }
}

/** The folder that `specifier/…` leads into: by path, tsconfig, "imports" or package name. */
function findExistingFolder(state: ResolverState, specifier: string, origin: Origin): string | undefined {
  // Patterns such as "@/*" need something after the slash.
  const inside = `${specifier.replace(/\/$/, '')}/_`
  const paths = candidatePaths(state, inside, origin)
  const scope = inside[0] === '#' && state.manifests.nearest(origin.folder)
  if (scope) paths.push(...mapTargets(scope, inside).map((target) => absolutePath(scope.folder, target)))
  else if (!isRelative(inside) && !isFileId(inside)) {
    paths.push(
      ...packageHolders(origin.folder, state.resolveDirs).map((holder) => absolutePath(holder, inside)),
    )
  }
  const folder = paths
    .map((path) => absolutePath(path, '..'))
    .find((path) => state.tree.kindOf(path) === 'folder')
  return folder && (state.options.preserveSymlinks ? folder : state.tree.realPath(folder))
}

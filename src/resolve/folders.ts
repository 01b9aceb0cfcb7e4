import { absolutePath, isFileId, isRelative } from '../files/paths.ts'
import { candidatePaths, type Origin, type Session } from './lookup.ts'
import { packageHolders } from './manifests.ts'
import { mapTargets } from './packages.ts'

/** The folder that `specifier/…` leads into: by path, tsconfig, "imports" or package name. */
export function findFolder(session: Session, specifier: string, origin: Origin): string | undefined {
  // Patterns such as "@/*" need something after the slash.
  const inside = `${specifier.replace(/\/$/, '')}/_`
  const paths = candidatePaths(session, inside, origin)
  const scope = inside[0] === '#' && session.manifests.nearest(origin.folder)
  if (scope) paths.push(...mapTargets(scope, inside).map((target) => absolutePath(scope.folder, target)))
  else if (!isRelative(inside) && !isFileId(inside)) {
    paths.push(
      ...packageHolders(origin.folder, session.resolveDirs).map((holder) => absolutePath(holder, inside)),
    )
  }
  const folder = paths
    .map((path) => absolutePath(path, '..'))
    .find((path) => session.tree.kindOf(path) === 'folder')
  return folder && (session.options.preserveSymlinks ? folder : session.tree.realPath(folder))
}

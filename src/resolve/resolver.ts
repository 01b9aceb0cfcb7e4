import {
  absolutePath,
  extensionOf,
  isFileId,
  isInPackage,
  isRelative,
  toPosix,
  withoutQuery,
} from '../base/files/paths.ts'
import { applyAliases } from './aliases.ts'
import { explainFailure } from './explanation.ts'
import { createExternalMatcher } from './externals.ts'
import { parentOf } from './file-tree.ts'
import { findFolder } from './folders.ts'
import {
  createResolverState,
  lookUp,
  type Origin,
  type ResolverOptions,
  type ResolverState,
} from './lookup.ts'
import { owningManifest } from './manifests.ts'
import { type ImportKind, isInputKind, type Resolution, type Resolver, type TsOptions } from './resolution.ts'

/** An origin with the answers given from it so far. */
interface Memo extends Origin {
  answers: Map<string, Resolution | undefined>
}

export function createResolver(options: ResolverOptions): Resolver {
  const matchExternal = createExternalMatcher(options.external)
  const defaultTsOptions: TsOptions = { useDefineForClassFields: !options.isViteProject }
  let state = createResolverState(options)
  let memos = new Map<string, Memo>()
  // A module's imports are resolved one after another.
  let last: { importer: string | undefined; memo: Memo } | undefined

  function memoFor(importer: string | undefined, kind: ImportKind): Memo {
    if (last && last.importer === importer && last.memo.kind === kind) return last.memo
    const origin = originOf(state, importer, kind)
    const key = `${kind}\0${origin.folder}\0${origin.tsconfig?.file}`
    let memo = memos.get(key)
    if (!memo) memos.set(key, (memo = { ...origin, answers: new Map() }))
    last = { importer, memo }
    return memo
  }

  function resolve(
    specifier: string,
    importer?: string,
    kind: ImportKind = 'import',
  ): Resolution | undefined {
    if (specifier[0] === '\0') return undefined
    const aliased = applyAliases(options.aliases, specifier)
    if (kind === 'folder') return findFolder(state, specifier, aliased, memoFor(importer, kind))
    if (kind !== 'entry' && !isInputKind(kind)) {
      const external =
        matchExternal(specifier, importer) ??
        (aliased === specifier ? undefined : matchExternal(aliased, importer))
      if (external) return external
    }
    const memo = memoFor(importer, kind)
    let answer = memo.answers.get(specifier)
    if (answer === undefined && !memo.answers.has(specifier)) {
      answer = lookUpWithSuffix(state, toPosix(aliased), memo)
      // The target may be a folder that was generated after the config was read, or Vite's "./src".
      if (!answer && aliased !== specifier && !isFileId(aliased)) {
        const folder = isRelative(aliased) ? options.root : options.projectDir
        answer = lookUpWithSuffix(state, `./${aliased}`, { ...memo, folder })
      }
      memo.answers.set(specifier, answer)
    }
    return answer
  }

  return {
    resolve,
    explain: (specifier, importer, kind = importer === undefined ? 'entry' : 'import') =>
      explainFailure(state, withoutQuery(specifier), memoFor(importer, kind), (other) =>
        resolve(other, importer, kind),
      ),
    applyAliases: (specifier) => applyAliases(options.aliases, specifier),
    tsOptions: (id) => (isFileId(id) && state.tsconfigOf(withoutQuery(id))?.options) || defaultTsOptions,
    followsNodeInterop(id) {
      const extension = extensionOf(id)
      if (extension === '.mjs' || extension === '.mts') return true
      const goesByPackage = isInPackage(id) || (options.nodeInterop && /^\.[jt]sx?$/.test(extension))
      if (!goesByPackage || !isFileId(id)) return false
      return state.manifests.nearest(parentOf(withoutQuery(id))!)?.fields.type === 'module'
    },
    isInEffectFreePackage: (id) =>
      isFileId(id) && owningManifest(state.manifests, withoutQuery(id))?.fields.sideEffects === false,
    takeOwnReads: () => ({
      files: state.tree.ownFiles.splice(0),
      folders: state.tree.ownFolders.splice(0),
    }),
    lookups: () => state.tree.lookups(),
    invalidate() {
      state = createResolverState(options)
      memos = new Map()
      last = undefined
    },
  }
}

/** Plugins join paths by hand. */
function normalized(path: string): string {
  return /.\/\.{0,2}\//.test(path) ? absolutePath(path) : path
}

function originOf(state: ResolverState, importer: string | undefined, kind: ImportKind): Origin {
  const { projectDir, root } = state.options
  if (importer === undefined && kind === 'entry') return { folder: projectDir, kind }
  // A virtual module imports as a file in `root` would, unless its name is a path.
  const path = withoutQuery(toPosix(importer ?? '')).replace(/^\0/, '')
  const file = isFileId(path) && !/^\/(?:@|virtual:)/.test(path) ? normalized(path) : `${root}/index.ts`
  return { folder: parentOf(file) ?? root, kind, tsconfig: state.tsconfigOf(file) }
}

/** A `?query` stays on the id. `#` and `%` are part of a name where such a file exists, and else as in a URL. */
function lookUpWithSuffix(state: ResolverState, specifier: string, origin: Origin): Resolution | undefined {
  const path = withoutQuery(specifier)
  let found = lookUp(state, path, origin)
  if (!found && /.#|%/.test(path)) found = lookUp(state, decodeUrlPath(path), origin)
  if (!found || path === specifier || !isFileId(found.id)) return found
  return { ...found, id: found.id + specifier.slice(path.length) }
}

function decodeUrlPath(path: string): string {
  const withoutFragment = path.replace(/(?<=.)#[^/]*$/, '')
  try {
    return decodeURIComponent(withoutFragment)
  } catch {
    return withoutFragment
  }
}

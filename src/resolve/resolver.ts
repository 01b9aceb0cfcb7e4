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
import { keptImportOf } from './kept-packages.ts'
import {
  createResolverState,
  lookUp,
  type Origin,
  type ResolverOptions,
  type ResolverState,
} from './lookup.ts'
import { owningManifest } from './manifests.ts'
import {
  type Answers,
  type ImportKind,
  isInputKind,
  type PackageFacts,
  type Resolution,
  type Resolver,
  type TsOptions,
} from './resolution.ts'

/** An origin with the answers given from it so far. */
interface Memo extends Origin {
  answers: Map<string, Resolution | null>
}

/** What a resolver has worked out since it last forgot. */
interface Knowledge {
  answers: Map<string, Memo['answers']>
  packageFacts: Map<string, PackageFacts>
  /** What an earlier resolver looked at for these. */
  restored: Pick<Answers, 'lookups' | 'ownFiles' | 'ownFolders'>
  /** How many of the files and folders outside packages `takeOwnReads` has given. */
  taken: { files: number; folders: number }
  since: number
  hasNews: boolean
}

function noKnowledge(): Knowledge {
  return {
    answers: new Map(),
    packageFacts: new Map(),
    restored: { lookups: [], ownFiles: [], ownFolders: [] },
    taken: { files: 0, folders: 0 },
    since: Date.now(),
    hasNews: false,
  }
}

export function createResolver(options: ResolverOptions): Resolver {
  const matchExternal = createExternalMatcher(options)
  const defaultTsOptions: TsOptions = { useDefineForClassFields: !options.isViteProject }
  let state = createResolverState(options)
  let known = noKnowledge()
  // A module's imports are resolved one after another.
  let last: { importer: string | undefined; memo: Memo } | undefined

  function memoFor(importer: string | undefined, kind: ImportKind): Memo {
    if (last && last.importer === importer && last.memo.kind === kind) return last.memo
    const origin = originOf(state, importer, kind)
    const key = `${kind}\0${origin.folder}\0${origin.tsconfig?.file}`
    if (!known.answers.has(key)) known.answers.set(key, new Map())
    const memo = { ...origin, answers: known.answers.get(key)! }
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
    if (answer === undefined) {
      answer = lookUpWithSuffix(state, toPosix(aliased), memo)
      // The target may be a folder that was generated after the config was read, or Vite's "./src".
      if (!answer && aliased !== specifier && !isFileId(aliased)) {
        const folder = isRelative(aliased) ? options.root : options.projectDir
        answer = lookUpWithSuffix(state, `./${aliased}`, { ...memo, folder })
      }
      memo.answers.set(specifier, answer ?? null)
      known.hasNews = true
    }
    return answer ?? undefined
  }

  function packageFact(id: string, name: keyof PackageFacts, find: (file: string) => boolean): boolean {
    const file = withoutQuery(id)
    const folder = parentOf(file)!
    let facts = known.packageFacts.get(folder)
    if (!facts) known.packageFacts.set(folder, (facts = {}))
    if (facts[name] === undefined) known.hasNews = true
    return (facts[name] ??= find(file))
  }

  const isModule = (file: string): boolean =>
    state.manifests.nearest(parentOf(file))?.fields.type === 'module'
  const isEffectFree = (file: string): boolean =>
    owningManifest(state.manifests, file)?.fields.sideEffects === false
  const lookups = (): string[] => [...new Set([...known.restored.lookups, ...state.tree.lookups()])]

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
      return packageFact(id, 'isModule', isModule)
    },
    isInEffectFreePackage: (id) => isFileId(id) && packageFact(id, 'isEffectFree', isEffectFree),
    takeOwnReads() {
      const { restored, taken } = known
      const files = restored.ownFiles.concat(state.tree.ownFiles)
      const folders = restored.ownFolders.concat(state.tree.ownFolders)
      known.taken = { files: files.length, folders: folders.length }
      return { files: files.slice(taken.files), folders: folders.slice(taken.folders) }
    },
    lookups,
    takeAnswers() {
      const { answers, packageFacts, restored, since, hasNews } = known
      known.hasNews = false
      // Which import gets the warning about a second copy depends on all the others.
      if (!hasNews || [...state.frameworks.values()].some(({ size }) => size > 1)) return undefined
      return {
        since,
        answers: {
          byOrigin: [...answers].map(([origin, each]) => [origin, [...each]]),
          packageFacts: [...packageFacts],
          frameworks: [...state.frameworks].map(([name, copies]) => [name, [...copies]]),
          lookups: lookups(),
          ownFiles: [...new Set([...restored.ownFiles, ...state.tree.ownFiles])],
          ownFolders: [...new Set([...restored.ownFolders, ...state.tree.ownFolders])],
        },
      }
    },
    restore({ byOrigin, packageFacts, frameworks, ...restored }) {
      for (const [origin, each] of byOrigin) known.answers.set(origin, new Map(each))
      for (const [name, copies] of frameworks) state.frameworks.set(name, new Map(copies))
      known.packageFacts = new Map(packageFacts)
      known.restored = restored
      last = undefined
    },
    invalidate() {
      state = createResolverState(options)
      known = noKnowledge()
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
  if (!found || !isFileId(found.id)) return found
  if (path === specifier) return keptImportOf(state, specifier, origin, found) ?? found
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

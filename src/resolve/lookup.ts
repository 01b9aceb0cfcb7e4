// The order in which a specifier is tried, once aliases and externals have had their turn.
import { builtinModules } from 'node:module'
import { fileURLToPath } from 'node:url'
import {
  absolutePath,
  isFileId,
  isInPackage,
  isInside,
  isRelative,
  relativePath,
  toPosix,
} from '../base/files/paths.ts'
import { FRAMEWORKS, meansAppCopy, twinOf } from '../base/known-packages.ts'
import type { Config } from '../config/config.ts'
import type { Platform } from '../config/platform.ts'
import { childOf, createFileTree } from './file-tree.ts'
import { findInOtherCase, noteOtherCase } from './letter-case.ts'
import {
  createManifests,
  hasSideEffects,
  isOptionalPeer,
  owningManifest,
  packageHolders,
  type PackageManifest,
  splitPackageName,
} from './manifests.ts'
import { createMapMatcher } from './package-maps.ts'
import { type PackageDisk, resolvePackage } from './packages.ts'
import { joinPath, probePath, type Rules } from './probe.ts'
import { EMPTY_MODULE, type ImportKind, isInputKind, MISSING_MODULE, type Resolution } from './resolution.ts'
import { createTsconfigFinder, mappedPaths, type Tsconfig } from './tsconfigs.ts'

export type ResolverOptions = Pick<
  Config,
  | 'projectDir'
  | 'root'
  | 'aliases'
  | 'external'
  | 'resolveDirs'
  | 'conditions'
  | 'extensions'
  | 'mainFields'
  | 'dedupe'
  | 'preserveSymlinks'
> &
  Partial<Pick<Config, 'isViteProject' | 'nodeInterop' | 'bundleDependencies' | 'keptDependencies'>> & {
    platform: Pick<Platform, 'hasNodeBuiltins'>
  }

/** The options, and all that is known of the disk so far. */
export interface ResolverState extends PackageDisk {
  options: ResolverOptions
  rules: Record<ImportKind, Rules>
  tsconfigOf(file: string): Tsconfig | undefined
  /** The copies of each framework that imports have led to: their versions, by folder. */
  frameworks: Map<string, Map<string, string>>
}

/** All that an answer depends on beside the specifier. Files in one folder mostly share it. */
export interface Origin {
  folder: string
  kind: ImportKind
  tsconfig?: Tsconfig
}

export function createResolverState(options: ResolverOptions): ResolverState {
  const { resolveDirs, extensions, mainFields, conditions } = options
  const tree = createFileTree()
  const disk = {
    tree,
    manifests: createManifests(tree),
    matchMap: createMapMatcher(tree, resolveDirs),
    mapped: new Map(),
    holders: new Map(),
    resolveDirs,
  }
  const script = { extensions, mainFields, conditions: [...conditions, 'import'] }
  const partials = (field: string): Rules => ({
    extensions: [],
    mainFields: [field, 'style', 'main'],
    conditions: [field, 'style', ...conditions, 'import'],
  })
  const rules = {
    folder: script,
    sass: partials('sass'),
    less: partials('less'),
    types: {
      extensions: ['.ts', '.tsx', '.d.ts', '.mts', '.d.mts', '.cts', '.d.cts', '.js'],
      mainFields: ['types', 'typings', 'module', 'main'],
      conditions: ['types', 'import'],
    },
    entry: script,
    import: script,
    dynamic: script,
    url: { ...script, extensions: [] },
    require: { extensions, mainFields, conditions: [...conditions, 'require'] },
    style: {
      extensions: ['.css'],
      mainFields: ['style', 'main'],
      conditions: ['style', ...conditions, 'import'],
    },
  }
  return {
    ...disk,
    options,
    rules,
    tsconfigOf: createTsconfigFinder(disk, options.isViteProject),
    frameworks: new Map(),
  }
}

// Bun lists modules of its own among the built-ins, and npm has packages of those names.
const NODE_BUILTINS = new Set(builtinModules.filter((name) => !/^(?:bun|ws$|undici$)/.test(name)))

export function isNodeBuiltin(specifier: string): boolean {
  return specifier.startsWith('node:') || NODE_BUILTINS.has(specifier)
}

function isScript(kind: ImportKind): boolean {
  return kind === 'import' || kind === 'dynamic' || kind === 'require'
}

/** `specifier` has no query. */
export function lookUp(state: ResolverState, specifier: string, origin: Origin): Resolution | undefined {
  if (state.options.platform.hasNodeBuiltins && isScript(origin.kind) && isNodeBuiltin(specifier))
    return { id: specifier, external: true }
  const rules = state.rules[origin.kind]
  const paths = candidatePaths(state, specifier, origin)
  const amongPaths = (find: typeof probePath): Resolution | undefined => {
    for (const path of paths) {
      const file = find(state, path, rules)
      if (file) return noteOtherCase(specifier, path, origin.folder, resolutionOf(state, file, origin))
    }
    return undefined
  }
  return amongPaths(probePath) ?? lookUpName(state, specifier, origin) ?? amongPaths(findInOtherCase)
}

/** For a specifier that names no file as it is written. */
function lookUpName(state: ResolverState, specifier: string, origin: Origin): Resolution | undefined {
  const rules = state.rules[origin.kind]
  if (isRelative(specifier)) return replacementOf(state, absolutePath(origin.folder, specifier), origin)
  if (isFileId(specifier)) return replacementOf(state, specifier, origin)

  const scope = state.manifests.nearest(origin.folder)
  const replacement = browserMap(state, scope, origin.kind)?.[specifier]
  if (replacement === false) return { id: EMPTY_MODULE + specifier }
  const file =
    scope && typeof replacement === 'string'
      ? findReplacement(state, scope, replacement, rules)
      : findBare(state, specifier, origin)
  if (file && isInputKind(origin.kind)) return resolutionOf(state, file, origin)
  if (file) return noteFramework(state, specifier, resolutionOf(state, file, origin))
  if (isInputKind(origin.kind)) return undefined
  if (isNodeBuiltin(specifier)) return emptyBuiltin(state, specifier, origin)
  return replacedSubpath(state, specifier, origin) ?? missingPeer(state, specifier, origin)
}

/** Adds a warning where an import leads to a second copy of a framework. */
function noteFramework(state: ResolverState, specifier: string, resolution: Resolution): Resolution {
  const [name] = splitPackageName(specifier)
  const manifest =
    FRAMEWORKS.has(name) && isFileId(resolution.id) && owningManifest(state.manifests, resolution.id)
  if (!manifest || manifest.fields.name !== name) return resolution
  const copies = state.frameworks.get(name) ?? new Map<string, string>()
  state.frameworks.set(name, copies)
  if (copies.has(manifest.folder) || copies.set(manifest.folder, String(manifest.fields.version)).size === 1)
    return resolution
  return { ...resolution, warning: twoCopiesWarning(name, [...copies], state.options.projectDir) }
}

function twoCopiesWarning(
  name: string,
  copies: [folder: string, version: string][],
  projectDir: string,
): Resolution['warning'] {
  const shown = copies.map(([folder, version]) => `${version} in ${relativePath(projectDir, folder)}`)
  return {
    code: 'duplicate-framework',
    message: `The app has ${copies.length} copies of "${name}": ${shown.sort().join(' and ')}`,
    notes: [
      `Components of one copy fail inside another. To use only the project's, add "${name}" to \`dedupe\` (\`resolve.dedupe\` in a Vite config).`,
    ],
  }
}

/** A package's `browser` map may replace a file that the package does not ship, its main file too. */
function replacedSubpath(state: ResolverState, specifier: string, origin: Origin): Resolution | undefined {
  const [name, subpath] = splitPackageName(specifier)
  const folder = packageHolders(origin.folder, state.resolveDirs)
    .map((holder) => childOf(holder, name))
    .find((path) => state.tree.kindOf(path) === 'folder')
  const manifest = folder === undefined ? undefined : state.manifests.at(folder)
  if (!manifest?.browser || manifest.fields.exports) return undefined
  const path = subpath ? `.${subpath}` : String(manifest.fields.main ?? 'index.js')
  return replacementOf(state, absolutePath(manifest.folder, path), origin)
}

/** A package that can do without a peer must not stop the build. Asking for the peer fails when the code runs. */
function missingPeer(
  { manifests, tree, options }: ResolverState,
  specifier: string,
  { folder, kind }: Origin,
): Resolution | undefined {
  const [name] = splitPackageName(specifier)
  if (
    !isScript(kind) ||
    !isInPackage(`${folder}/`) ||
    !isOptionalPeer(owningManifest(manifests, childOf(folder, 'index.js')), name)
  )
    return undefined
  if (packageHolders(folder, options.resolveDirs).some((holder) => tree.kindOf(childOf(holder, name))))
    return undefined
  if (kind !== 'import') return { id: MISSING_MODULE + specifier }
  const warning: Resolution['warning'] = {
    code: 'missing-peer',
    message: `A package imports its optional peer "${name}", which is not installed, so it is left empty`,
    notes: [`If you use the part that needs it, run "volt add ${name}".`],
  }
  return { id: EMPTY_MODULE + specifier, warning }
}

/** The paths that a specifier may stand for, before it is taken for a package. */
export function candidatePaths(
  { options }: ResolverState,
  specifier: string,
  { folder, kind, tsconfig }: Origin,
): string[] {
  if (isRelative(specifier)) return [joinPath(folder, specifier)]
  if (specifier.startsWith('file://'))
    return URL.canParse(specifier) ? [toPosix(fileURLToPath(specifier))] : []
  const mapped = tsconfig ? mappedPaths(tsconfig, specifier) : []
  if (isFileId(specifier)) {
    const isUrlPath = specifier[0] === '/' && !isInside(options.root, specifier)
    const underRoot = isUrlPath ? [joinPath(options.root, `.${specifier}`)] : []
    return [...underRoot, joinPath(folder, specifier), ...mapped.filter((path) => path !== specifier)]
  }
  // In a stylesheet or a URL, and in `entry`, "a/b" is a relative path first.
  return [
    ...(isScript(kind) || isInputKind(kind) ? [] : [joinPath(folder, `./${specifier}`)]),
    ...mapped,
    ...(tsconfig?.baseUrl ? [joinPath(tsconfig.baseUrl, `./${specifier}`)] : []),
  ]
}

function findBare(state: ResolverState, specifier: string, { folder, kind }: Origin): string | undefined {
  if (specifier === '' || /^[a-z][\w+.-]*:/i.test(specifier)) return undefined
  const { dedupe, root } = state.options
  const rules = state.rules[kind]
  const [name] = splitPackageName(specifier)
  const isDeduped =
    dedupe.includes(name) ||
    (FRAMEWORKS.has(name) &&
      meansAppCopy(name, folder, owningManifest(state.manifests, childOf(folder, 'index.js'))?.fields))
  const file =
    (isDeduped ? resolvePackage(state, specifier, root, rules) : undefined) ??
    resolvePackage(state, specifier, folder, rules)
  // Stylesheets written for webpack mark a package with "~".
  if (!file && kind === 'style' && specifier[0] === '~')
    return resolvePackage(state, specifier.slice(1), folder, rules)
  // A package in `resolveDirs`, or a linked one, finds what it needs among the project's packages.
  return file ?? (isInside(root, folder) ? undefined : resolvePackage(state, specifier, root, rules))
}

function browserMap(
  { options }: ResolverState,
  manifest: PackageManifest | undefined,
  kind: ImportKind,
): PackageManifest['browser'] {
  return options.mainFields.includes('browser') && !isInputKind(kind) ? manifest?.browser : undefined
}

function findReplacement(
  state: ResolverState,
  scope: PackageManifest,
  target: string,
  rules: Rules,
): string | undefined {
  const asPackage = isRelative(target) ? undefined : resolvePackage(state, target, scope.folder, rules)
  return asPackage ?? probePath(state, absolutePath(scope.folder, target), rules)
}

/** What the package's `browser` map has in place of a path, whether or not there is such a file. */
function replacementOf(
  state: ResolverState,
  file: string,
  { kind }: Origin,
  manifest = owningManifest(state.manifests, file),
): Resolution | undefined {
  const browser = browserMap(state, manifest, kind)
  if (!manifest || !browser) return undefined
  const path = relativePath(manifest.folder, file)
  const stem = path.replace(/\.\w+$/, '')
  const keys = [`./${path}`, path, `./${stem}`, `./${path}.js`, `./${stem.replace(/\/index$/, '')}`]
  const replacement = keys.map((key) => browser[key]).find((value) => value !== undefined)
  if (replacement === false) return { id: `${EMPTY_MODULE}${String(manifest.fields.name ?? '.')}/${stem}` }
  const other =
    typeof replacement === 'string' && findReplacement(state, manifest, replacement, state.rules[kind])
  const real = other && realPathOf(state, other)
  return real ? fileResolution(owningManifest(state.manifests, real), real) : undefined
}

function realPathOf({ options, tree }: ResolverState, path: string): string {
  return options.preserveSymlinks ? path : tree.realPath(path)
}

function fileResolution(manifest: PackageManifest | undefined, file: string): Resolution {
  return hasSideEffects(manifest, file) ? { id: file } : { id: file, sideEffects: false }
}

/** Applies the package's `browser` map and `sideEffects` to a file that was found. */
function resolutionOf(state: ResolverState, found: string, origin: Origin): Resolution {
  const real = realPathOf(state, found)
  const twin = twinOf(real)
  const file = twin && state.tree.kindOf(twin) === 'file' ? twin : real
  const manifest = owningManifest(state.manifests, file)
  return replacementOf(state, file, origin, manifest) ?? fileResolution(manifest, file)
}

function emptyBuiltin(state: ResolverState, specifier: string, { folder }: Origin): Resolution | undefined {
  const { resolveDirs, root, isViteProject } = state.options
  const isDependency =
    isInPackage(`${folder}/`) ||
    resolveDirs.some((dir) => isInside(dir, folder) && !isInside(dir, root) && !isInside(root, dir))
  // Vite only warns, as such an import often sits in a branch for the server.
  if (!isDependency && !isViteProject) return undefined
  const name = specifier.replace(/^node:/, '')
  const warning: Resolution['warning'] = {
    code: 'node-builtin',
    message: `${isDependency ? 'A package' : 'The app'} imports Node's "${name}" module, which browsers lack, so it is left empty`,
    notes: [`If it is needed in the browser, add an alias from "${specifier}" to a replacement.`],
  }
  return { id: EMPTY_MODULE + name, warning }
}

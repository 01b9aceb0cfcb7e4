// The order in which a specifier is tried, once aliases and externals have had their turn.
import { builtinModules } from 'node:module'
import { fileURLToPath } from 'node:url'
import type { Config } from '../config/config.ts'
import {
  absolutePath,
  isFileId,
  isInPackage,
  isInside,
  isRelative,
  relativePath,
  toPosix,
} from '../files/paths.ts'
import { childOf, createFileTree, parentOf } from './file-tree.ts'
import { FRAMEWORKS, meansAppCopy, twinOf, twoCopiesWarning } from './known-packages.ts'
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
import { EMPTY_MODULE, type ImportKind, MISSING_MODULE, type Resolution } from './resolution.ts'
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
  Partial<Pick<Config, 'isViteProject' | 'nodeInterop'>>

/** The options, and all that is known of the disk so far. */
export interface Session extends PackageDisk {
  options: ResolverOptions
  rules: Record<ImportKind, Rules>
  tsconfigOf(file: string): Tsconfig | undefined
  /** The copies of each framework that imports have led to. */
  frameworks: Map<string, Set<PackageManifest>>
}

/** All that an answer depends on beside the specifier. Files in one folder mostly share it. */
export interface Origin {
  folder: string
  kind: ImportKind
  tsconfig?: Tsconfig
}

export function createSession(options: ResolverOptions): Session {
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
  const rules = {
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
export function lookUp(session: Session, specifier: string, origin: Origin): Resolution | undefined {
  const rules = session.rules[origin.kind]
  for (const path of candidatePaths(session, specifier, origin)) {
    const file = probePath(session, path, rules)
    if (file) return resolutionOf(session, file, origin)
  }
  if (isRelative(specifier)) return replacementOf(session, absolutePath(origin.folder, specifier), origin)
  if (isFileId(specifier)) return replacementOf(session, specifier, origin)

  const scope = session.manifests.nearest(origin.folder)
  const replacement = browserMap(session, scope)?.[specifier]
  if (replacement === false) return { id: EMPTY_MODULE + specifier }
  const file =
    scope && typeof replacement === 'string'
      ? findReplacement(session, scope, replacement, rules)
      : findBare(session, specifier, origin)
  if (file) return noteFramework(session, specifier, resolutionOf(session, file, origin))
  if (isNodeBuiltin(specifier)) return emptyBuiltin(session, specifier, origin)
  return replacedSubpath(session, specifier, origin) ?? missingPeer(session, specifier, origin)
}

/** Adds a warning where an import leads to a second copy of a framework. */
function noteFramework(session: Session, specifier: string, resolution: Resolution): Resolution {
  const [name] = splitPackageName(specifier)
  const manifest =
    FRAMEWORKS.has(name) && isFileId(resolution.id) && owningManifest(session.manifests, resolution.id)
  if (!manifest || manifest.fields.name !== name) return resolution
  const copies = session.frameworks.get(name) ?? new Set()
  session.frameworks.set(name, copies)
  if (copies.has(manifest) || copies.add(manifest).size === 1) return resolution
  return { ...resolution, warning: twoCopiesWarning(name, [...copies], session.options.projectDir) }
}

/** A package's `browser` map may replace a file that the package does not ship, its main file too. */
function replacedSubpath(session: Session, specifier: string, origin: Origin): Resolution | undefined {
  const [name, subpath] = splitPackageName(specifier)
  const folder = packageHolders(origin.folder, session.resolveDirs)
    .map((holder) => childOf(holder, name))
    .find((path) => session.tree.kindOf(path) === 'folder')
  const manifest = folder === undefined ? undefined : session.manifests.at(folder)
  if (!manifest?.browser || manifest.fields.exports) return undefined
  const path = subpath ? `.${subpath}` : String(manifest.fields.main ?? 'index.js')
  return replacementOf(session, absolutePath(manifest.folder, path), origin)
}

/** A package that can do without a peer must not stop the build. Asking for the peer fails when the code runs. */
function missingPeer(
  { manifests, tree, options }: Session,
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
  const warning = {
    code: 'missing-peer',
    message: `A package imports its optional peer "${name}", which is not installed, so it is left empty`,
    notes: [`If you use the part that needs it, run "volt add ${name}".`],
  }
  return { id: EMPTY_MODULE + specifier, warning }
}

/** The paths that a specifier may stand for, before it is taken for a package. */
export function candidatePaths(
  { options }: Session,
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
    ...(isScript(kind) ? [] : [joinPath(folder, `./${specifier}`)]),
    ...mapped,
    ...(tsconfig?.baseUrl ? [joinPath(tsconfig.baseUrl, `./${specifier}`)] : []),
  ]
}

function findBare(session: Session, specifier: string, { folder, kind }: Origin): string | undefined {
  if (specifier === '' || /^[a-z][\w+.-]*:/i.test(specifier)) return undefined
  const { dedupe, root } = session.options
  const rules = session.rules[kind]
  const [name] = splitPackageName(specifier)
  const isDeduped =
    dedupe.includes(name) ||
    (FRAMEWORKS.has(name) &&
      meansAppCopy(name, folder, owningManifest(session.manifests, childOf(folder, 'index.js'))))
  const file =
    (isDeduped ? resolvePackage(session, specifier, root, rules) : undefined) ??
    resolvePackage(session, specifier, folder, rules)
  // Stylesheets written for webpack mark a package with "~".
  if (!file && kind === 'style' && specifier[0] === '~')
    return resolvePackage(session, specifier.slice(1), folder, rules)
  // A package in `resolveDirs`, or a linked one, finds what it needs among the project's packages.
  return file ?? (isInside(root, folder) ? undefined : resolvePackage(session, specifier, root, rules))
}

function browserMap({ options }: Session, manifest: PackageManifest | undefined): PackageManifest['browser'] {
  return manifest?.browser && options.mainFields.includes('browser') ? manifest.browser : undefined
}

function findReplacement(
  session: Session,
  scope: PackageManifest,
  target: string,
  rules: Rules,
): string | undefined {
  const asPackage = isRelative(target) ? undefined : resolvePackage(session, target, scope.folder, rules)
  return asPackage ?? probePath(session, absolutePath(scope.folder, target), rules)
}

/** What the package's `browser` map has in place of a path, whether or not there is such a file. */
function replacementOf(session: Session, file: string, { kind }: Origin): Resolution | undefined {
  const manifest = parentOf(file) === undefined ? undefined : owningManifest(session.manifests, file)
  const browser = browserMap(session, manifest)
  if (!manifest || !browser) return undefined
  const path = relativePath(manifest.folder, file)
  const stem = path.replace(/\.\w+$/, '')
  const keys = [`./${path}`, path, `./${stem}`, `./${path}.js`, `./${stem.replace(/\/index$/, '')}`]
  const replacement = keys.map((key) => browser[key]).find((value) => value !== undefined)
  if (replacement === false) return { id: `${EMPTY_MODULE}${String(manifest.fields.name ?? '.')}/${stem}` }
  const other =
    typeof replacement === 'string' && findReplacement(session, manifest, replacement, session.rules[kind])
  return other ? fileResolution(session, realPathOf(session, other)) : undefined
}

function realPathOf({ options, tree }: Session, path: string): string {
  return options.preserveSymlinks ? path : tree.realPath(path)
}

function fileResolution({ manifests }: Session, file: string): Resolution {
  return hasSideEffects(owningManifest(manifests, file), file)
    ? { id: file }
    : { id: file, sideEffects: false }
}

/** Applies the package's `browser` map and `sideEffects` to a file that was found. */
function resolutionOf(session: Session, found: string, origin: Origin): Resolution {
  const real = realPathOf(session, found)
  const twin = twinOf(real)
  const file = twin && session.tree.kindOf(twin) === 'file' ? twin : real
  return replacementOf(session, file, origin) ?? fileResolution(session, file)
}

function emptyBuiltin(session: Session, specifier: string, { folder }: Origin): Resolution | undefined {
  const { resolveDirs, root, isViteProject } = session.options
  const isDependency =
    isInPackage(`${folder}/`) ||
    resolveDirs.some((dir) => isInside(dir, folder) && !isInside(dir, root) && !isInside(root, dir))
  // Vite only warns, as such an import often sits in a branch for the server.
  if (!isDependency && !isViteProject) return undefined
  const name = specifier.replace(/^node:/, '')
  const warning = {
    code: 'node-builtin',
    message: `${isDependency ? 'A package' : 'The app'} imports Node's "${name}" module, which browsers lack, so it is left empty`,
    notes: [`If it is needed in the browser, add an alias from "${specifier}" to a replacement.`],
  }
  return { id: EMPTY_MODULE + name, warning }
}

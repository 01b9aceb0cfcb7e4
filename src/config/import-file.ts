import { createRequire } from 'node:module'
import { posix, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { type DiagnosticDetails, fail, messageOf } from '../base/diagnostics/diagnostic.ts'
import { locateOffset } from '../base/diagnostics/location.ts'
import { didYouMean } from '../base/diagnostics/suggestion.ts'
import { parseJson } from '../base/files/json.ts'
import { absolutePath, extensionOf, isFileId, isRelative, withoutQuery } from '../base/files/paths.ts'
import { readText } from '../base/files/text.ts'
import { createFileTree } from '../resolve/file-tree.ts'
import { isNodeBuiltin } from '../resolve/lookup.ts'
import {
  createManifests,
  listedPackages,
  type Manifests,
  owningManifest,
  splitPackageName,
} from '../resolve/manifests.ts'
import { createNodeResolver, importPackageFile } from '../resolve/project-package.ts'
import type { Resolver } from '../resolve/resolution.ts'
import { noteConfigText } from './config-texts.ts'
import { realPathOf } from './entries.ts'
import { nodePath } from './resolution-config.ts'
import { compileUserCode, explainThrown } from './user-code.ts'

type Namespace = Record<string, unknown>

export interface ImportOptions {
  /** Modules by specifier that stand in for packages, installed or not. */
  provided?: Record<string, object>
  /** Whether packages that depend on a provided one get the stand-in too. */
  providesToPackages?: boolean
  /** Gives such a module on demand, ahead of `provided`. `names` are those imported, where the import names any. */
  provide?(specifier: string, names: string[] | undefined): Promise<object | undefined>
  /** Awaited before the runtime imports the first package. */
  beforePackages?(): Promise<void>
  /** More folders that hold packages. */
  resolveDirs?: string[]
}

interface UserModule {
  file: string
  text: string
  isModule: boolean
  namespace: Namespace
  /** `first` is what `exports` was before the file ran. */
  commonJs: { exports: unknown; first: object }
  /** The modules that were waiting for this one when it started, to tell a cycle from a race. */
  importers: Set<UserModule>
  finished?: unknown
}

interface Run extends ImportOptions {
  resolver: Resolver
  manifests: Manifests
  modules: Map<string, UserModule>
  dependencies: Set<string>
  packagesReady?: Promise<void>
}

/**
 * Runs a user's TypeScript, JavaScript or JSON file afresh, with the local files that it imports.
 * Packages are left to the runtime. A CommonJS file's `module.exports` is its default export.
 */
export async function importUserFile(
  path: string,
  options: ImportOptions = {},
): Promise<{ exports: Namespace; dependencies: string[] }> {
  const file = realPathOf(absolutePath(path))
  const folder = posix.dirname(file)
  const resolver = createNodeResolver({
    projectDir: folder,
    root: folder,
    resolveDirs: options.resolveDirs ?? nodePath(),
  })
  const run: Run = {
    ...options,
    resolver,
    manifests: createManifests(createFileTree()),
    modules: new Map(),
    dependencies: new Set(),
  }
  try {
    const module = start(run, file, undefined, false)
    await module.finished
    return { exports: namespaceOf(module), dependencies: [...run.dependencies] }
  } catch (error) {
    throw explainThrown(error, file)
  }
}

function start(run: Run, file: string, importer: UserModule | undefined, isSync: boolean): UserModule {
  const known = run.modules.get(file)
  if (known) return known
  const text = noteConfigText(file, readText(file))
  const importers = new Set(importer ? [...importer.importers, importer] : [])
  const first = {}
  const module: UserModule = {
    file,
    text,
    isModule: false,
    namespace: {},
    commonJs: { exports: first, first },
    importers,
  }
  run.modules.set(file, module)
  run.dependencies.add(file)
  if (extensionOf(file) === '.json') {
    module.commonJs.exports = parseJson(file, text, 'bad-json')
  } else {
    const code = compileUserCode(file, text, isSync)
    module.isModule = code.isModule
    module.finished = code.run(
      scopeOf(run, module, isSync),
      code.isModule ? undefined : module.commonJs.exports,
    )
  }
  return module
}

/** Both module systems' names, since configs mix them. The `__vite_ssr` names are those that OXC writes. */
function scopeOf(run: Run, module: UserModule, isSync: boolean): Namespace {
  const filename = resolve(module.file)
  const dirname = resolve(filename, '..')
  const require = (specifier: string): unknown => requireFrom(run, module, specifier)
  return {
    __filename: filename,
    __dirname: dirname,
    module: module.commonJs,
    exports: module.commonJs.exports,
    require: Object.assign(require, createRequire(filename)),
    __vite_ssr_exports__: module.namespace,
    __vite_ssr_import__: (specifier: string, details?: { importedNames?: string[] }) =>
      isSync ? asNamespace(require(specifier)) : importFrom(run, module, specifier, details?.importedNames),
    __vite_ssr_dynamic_import__: (specifier: unknown) => importFrom(run, module, String(specifier)),
    __vite_ssr_exportAll__(source: Namespace) {
      for (const name of Object.keys(source)) {
        if (name === 'default' || Object.hasOwn(module.namespace, name)) continue
        Object.defineProperty(module.namespace, name, { enumerable: true, get: () => source[name] })
      }
    },
    __vite_ssr_import_meta__: {
      url: pathToFileURL(filename).href,
      filename,
      dirname,
      env: process.env,
      resolve: (specifier: string) =>
        pathToFileURL(
          isRelative(specifier)
            ? resolve(dirname, specifier)
            : (find(run, module, specifier, 'import') ?? notFound(run, module, specifier)),
        ).href,
    },
  }
}

function asNamespace(exports: unknown): Namespace {
  const named = exports as Namespace | undefined
  return named?.__esModule && 'default' in named ? named : { ...named, default: exports }
}

function namespaceOf(module: UserModule): Namespace {
  const { isModule, namespace, commonJs } = module
  // A file that imports, but exports the CommonJS way, has nothing in its namespace.
  const usesCommonJs = commonJs.exports !== commonJs.first || Object.keys(commonJs.first).length > 0
  return isModule && (Object.keys(namespace).length > 0 || !usesCommonJs)
    ? namespace
    : asNamespace(commonJs.exports)
}

function find(run: Run, from: UserModule, specifier: string, kind: 'import' | 'require'): string | undefined {
  const found =
    run.resolver.resolve(specifier, from.file, kind) ?? run.resolver.resolve(specifier, from.file, 'require')
  return found && isFileId(found.id) ? withoutQuery(found.id) : undefined
}

/** Whether Volt runs the file itself. A package is the runtime's, unless it is TypeScript or needs a stand-in. */
function isLocal(run: Run, specifier: string, file: string): boolean {
  const extension = extensionOf(file)
  if (/^\.(?:[cm]?ts|[jt]sx|json)$/.test(extension)) return true
  if (extension === '.node') return false
  if (isRelative(specifier) || isFileId(specifier) || /^(?:file:|#|[@~]\/)/.test(specifier)) return true
  if (!run.providesToPackages) return false
  const manifest = owningManifest(run.manifests, file)
  const listed = manifest ? listedPackages(manifest) : []
  return Object.keys(run.provided ?? {}).some((name) => listed.includes(splitPackageName(name)[0]))
}

async function importFrom(run: Run, from: UserModule, specifier: string, names?: string[]): Promise<unknown> {
  if (isNodeBuiltin(specifier)) return import(specifier)
  const provided = isRelative(specifier) ? undefined : await run.provide?.(specifier, names)
  if (!provided && run.provided && Object.hasOwn(run.provided, specifier)) {
    const given = run.provided[specifier]
    return 'default' in given ? given : asNamespace(given)
  }
  const file = provided ? undefined : find(run, from, specifier, 'import')
  let namespace: object
  if (file && isLocal(run, specifier, file)) {
    const module = start(run, file, from, false)
    if (module === from || from.importers.has(module)) return namespaceOf(module)
    await module.finished
    namespace = namespaceOf(module)
  } else {
    namespace =
      provided ?? (await importPackage(run, from, specifier, file ?? notFound(run, from, specifier)))
  }
  const missing = names?.find((name) => !(name in namespace))
  if (missing === undefined) return namespace
  const notes = didYouMean(missing, Object.keys(namespace))
  return fail('missing-export', `"${specifier}" has no export "${missing}"`, {
    ...placeOf(from, specifier),
    notes,
  })
}

async function importPackage(run: Run, from: UserModule, specifier: string, file: string): Promise<object> {
  await (run.packagesReady ??= run.beforePackages?.())
  addPackage(run, file)
  return importPackageFile(file).catch((error: unknown) =>
    fail('broken-package', `"${specifier}" failed to load: ${messageOf(error)}`, placeOf(from, specifier)),
  )
}

/** An upgrade may leave a package's first file as it was, but not its package.json. */
function addPackage({ dependencies, manifests }: Run, file: string): void {
  dependencies.add(file).add(owningManifest(manifests, file)?.file ?? file)
}

function requireFrom(run: Run, from: UserModule, specifier: string): unknown {
  if (run.provided && Object.hasOwn(run.provided, specifier)) {
    const given = run.provided[specifier] as Namespace
    // CommonJS configs call what they require.
    return typeof given.default === 'function' ? Object.assign(given.default, given) : given
  }
  const native = createRequire(resolve(from.file))
  if (isNodeBuiltin(specifier)) return native(specifier)
  const file = find(run, from, specifier, 'require') ?? notFound(run, from, specifier)
  if (!isLocal(run, specifier, file)) {
    addPackage(run, file)
    return native(file)
  }
  const module = start(run, file, from, true)
  return module.isModule
    ? Object.create(namespaceOf(module), { __esModule: { value: true } })
    : module.commonJs.exports
}

function notFound(run: Run, from: UserModule, specifier: string): never {
  const { code, message, notes } = run.resolver.explain(specifier, from.file)
  return fail(code, message, { ...placeOf(from, specifier), notes })
}

function placeOf({ file, text }: UserModule, specifier: string): DiagnosticDetails {
  const at = ["'", '"', '`']
    .map((quote) => text.indexOf(quote + specifier + quote))
    .find((index) => index !== -1)
  return at === undefined ? { file } : { location: locateOffset(file, text, at, at + specifier.length + 2) }
}

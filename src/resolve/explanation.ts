// Why a specifier was not found, and what to do about it.
import { lstatSync, readlinkSync } from 'node:fs'
import { nearest } from '../base/diagnostics/suggestion.ts'
import { isFileId, isInPackage, isInside, isRelative, relativePath } from '../base/files/paths.ts'
import { aliasLoop, applyAliases, findAlias } from './aliases.ts'
import { childOf, nameOf, parentOf } from './file-tree.ts'
import { candidatePaths, isNodeBuiltin, type Origin, type ResolverState } from './lookup.ts'
import { listedPackages, packageHolders, type PackageManifest, splitPackageName } from './manifests.ts'
import { hasExports, mapOf, mapTargets } from './packages.ts'
import { joinPath } from './probe.ts'
import type { Resolution, Resolver } from './resolution.ts'
import { mappedPaths } from './tsconfigs.ts'

type Explanation = ReturnType<Resolver['explain']>

/** A specifier that failed, with the means to try others in its place. */
interface Failure {
  state: ResolverState
  origin: Origin
  written: string
  /** With aliases applied. */
  specifier: string
  resolves(specifier: string): Resolution | undefined
}

export function explainFailure(
  state: ResolverState,
  written: string,
  origin: Origin,
  resolves: Failure['resolves'],
): Explanation {
  const { aliases } = state.options
  const specifier = applyAliases(aliases, written)
  const loop = aliasLoop(aliases, written)
  if (loop) {
    const notes = [
      `The aliases lead in a circle: ${loop.join(' → ')}. Point one of them at a path or a package.`,
    ]
    return { code: 'alias-loop', message: `Cannot find "${written}"`, notes }
  }
  if (isNodeBuiltin(specifier) && !listingManifest(state, origin, specifier)) {
    const notes = ['Use a web API or a package instead, add an alias for it, or list it in `external`.']
    return {
      code: 'node-builtin',
      message: `"${written}" is a Node built-in, which browsers do not have`,
      notes,
    }
  }
  const failure = { state, origin, written, specifier, resolves }
  const shown = isFileId(written) && origin.kind === 'entry' ? show(state, written) : written
  const message = `Cannot find ${origin.kind === 'entry' ? 'the entry ' : ''}"${shown}"`
  const [advice, ...more] = adviceOn(failure)
  const first = [routeOf(failure), advice].filter(Boolean).join(' ')
  return { code: 'unresolved-import', message, notes: first ? [first, ...more] : [] }
}

function show({ options }: ResolverState, path: string): string {
  return isFileId(path) ? relativePath(options.projectDir, path.replace(/(?<=.)\/$/, '')) || '.' : `"${path}"`
}

function routeOf({ state, origin: { tsconfig }, written, specifier }: Failure): string | undefined {
  const alias = findAlias(state.options.aliases, written)
  if (alias) return `The alias "${alias.find}" leads to ${show(state, alias.replacement)}.`
  const [mapped] = tsconfig && !isRelative(specifier) ? mappedPaths(tsconfig, specifier) : []
  return mapped && `"paths" in ${show(state, tsconfig!.file)} leads to ${show(state, mapped)}.`
}

function adviceOn(failure: Failure): string[] {
  const { state, origin, written, specifier, resolves } = failure
  const underRoot = joinPath(state.options.root, `./${specifier}`)
  if (origin.kind === 'entry' && resolves(underRoot)) {
    return [
      `Entries are relative to the project folder, not to root. Did you mean "${show(state, underRoot)}"?`,
    ]
  }
  const paths = candidatePaths(state, specifier, origin)
  const isPath = isRelative(specifier) || isFileId(specifier)
  const respelled = adviseOnPaths(failure, paths)
  if (isPath || respelled.length > 0) return respelled
  if (specifier[0] === '#') {
    const scope = state.manifests.nearest(origin.folder)
    return scope
      ? adviseOnMap(failure, scope, specifier)
      : ['A name with "#" needs "imports" in a package.json.']
  }
  if (/^[a-z][\w+.-]*:/i.test(specifier)) return ['No plugin provides this module.']
  if (written === specifier && resolves(`./${written}`)) return [`Did you mean "./${written}"?`]
  if (origin.tsconfig && mappedPaths(origin.tsconfig, specifier).length > 0 && /^[@~$]\//.test(specifier))
    return []
  const prefix = /^([@~$]|[~$]\w+)\//.exec(specifier)?.[1]
  if (prefix)
    return [`No alias is called "${prefix}". Add it to \`aliases\`, or to "paths" in tsconfig.json.`]
  return adviseOnPackage(failure)
}

/** Looks for a misspelt segment in the paths that were tried. */
function adviseOnPaths({ state, written, resolves }: Failure, paths: string[]): string[] {
  for (const path of paths) {
    if (state.tree.list(parentOf(path) ?? path).get(nameOf(path)) === 'link' && !state.tree.kindOf(path)) {
      const target = lstatSync(path).isSymbolicLink() ? readlinkSync(path) : undefined
      if (target) return [`${show(state, path)} is a link to ${target}, which does not exist.`]
    }
    const wrong = path.split('/')
    const right = respell(state, path)?.split('/') ?? wrong
    // The specifier ends as the path does, so the same segments are mended in it.
    const segments = written.split('/')
    const offset = wrong.length - segments.length
    const mended = segments
      .map((name, at) => (name === wrong[at + offset] ? right[at + offset] : name))
      .join('/')
    if (mended === written || !resolves(mended)) continue
    const question = `Did you mean "${isFileId(mended) && mended === right.join('/') ? show(state, mended) : mended}"?`
    const differsInCase =
      stem(mended) !== stem(written)
        ? stem(mended).toLowerCase() === stem(written).toLowerCase()
        : mended.toLowerCase() === written.toLowerCase()
    return [differsInCase ? `The letter case differs from the file's. ${question}` : question]
  }
  const folder = paths.find((path) => state.tree.kindOf(path.replace(/(?<=.)\/$/, '')) === 'folder')
  return folder ? [`${show(state, folder)} is a folder with no index file.`] : []
}

function stem(path: string): string {
  return path.replace(/(?<=[^/])\.[^./]+$/, '')
}

/** The existing path that is nearest to `path`, segment by segment. */
function respell(state: ResolverState, path: string, isLast = true): string | undefined {
  const parent = parentOf(path)
  if (parent === undefined) return path
  const folder = state.tree.list(parent).size > 0 ? parent : respell(state, parent, false)
  if (folder === undefined) return undefined
  const name = nameOf(path)
  const names = [...state.tree.list(folder).keys()]

  const isProbed = (file: string): boolean => state.options.extensions.some((ending) => file.endsWith(ending))
  const spellings = isLast ? [...names.filter(isProbed).map(stem), ...names] : names
  const match =
    spellings.find((other) => other === name) ??
    spellings.find((other) => other.toLowerCase() === name.toLowerCase()) ??
    names.find((other) => stem(other) === stem(name)) ??
    nearest(name, spellings) ??
    names.find((other) => nearest(stem(name), [stem(other)]))
  return match && childOf(folder, match)
}

function adviseOnPackage(failure: Failure): string[] {
  const { state, origin, specifier } = failure
  const { tree, manifests } = state
  const [name, subpath] = splitPackageName(specifier)
  const holders = packageHolders(origin.folder, state.resolveDirs)
  const scope = manifests.nearest(origin.folder)
  const folder =
    scope?.fields.name === name && hasExports(scope)
      ? scope.folder
      : holders.map((holder) => childOf(holder, name)).find((path) => tree.kindOf(path) === 'folder')
  if (folder) {
    const manifest = manifests.at(folder)
    if (hasExports(manifest)) return adviseOnMap(failure, manifest, subpath)
    if (!subpath) return [`The package at ${show(state, folder)} has no entry file. It may need to be built.`]
    const respelled = adviseOnPaths(failure, [joinPath(folder, `.${subpath}`)])
    return [[`The package at ${show(state, folder)} has no such file.`, ...respelled].join(' ')]
  }

  const listing = listingManifest(state, origin, name)
  if (listing) {
    return [`"${name}" is listed in ${show(state, listing.file)} but is not installed. Run \`volt install\`.`]
  }
  const installed = holders.flatMap((holder) => packagesIn(state, holder))
  const listed = scope && !isInPackage(scope.file) ? listedPackages(scope) : []
  const known = [...installed, ...listed]
  const match = nearest(name, known)
  const similar = match ? [`Did you mean "${match}${subpath}"?`] : []
  if (origin.kind === 'entry' || (/\.\w+$/.test(name) && origin.kind !== 'import')) return similar
  const ownFolder = folderNamed(state, origin, name)
  if (ownFolder) {
    const cure = 'Write a relative path, or add an alias for it.'
    return [
      `"${name.split('/')[0]}" is no installed package, but there is a folder ${show(state, ownFolder)}. ${cure}`,
    ]
  }
  // Folders that package managers put into NODE_PATH need not exist.
  const missing = state.resolveDirs.filter((dir) => !isInPackage(`${dir}/`) && tree.kindOf(dir) !== 'folder')
  if (missing.length > 0 && origin.kind !== 'url') {
    const cure = missing.some((dir) => /\/(?:deps|_build\/\w+)$/.test(dir))
      ? 'In a Phoenix app, run `mix deps.get` and `mix compile` first, with the same MIX_ENV.'
      : 'Create it first, or correct its path.'
    return [
      `The folder ${missing.map((dir) => show(state, dir)).join(' and ')} of \`resolveDirs\` does not exist. ${cure}`,
      ...similar,
    ]
  }
  // In a URL, "img/a.png" is a path far more often than a package's file.
  const advice = [...similar, ...(origin.kind === 'url' ? [] : installAdvice(name, known))]
  return advice.length > 0 ? advice : ['No file, alias or installed package has this name.']
}

function packagesIn({ tree }: ResolverState, holder: string): string[] {
  return [...tree.list(holder).keys()].flatMap((name) =>
    name[0] === '@' ? [...tree.list(childOf(holder, name)).keys()].map((inner) => `${name}/${inner}`) : name,
  )
}

/** A folder of the project's that a bare name may have been meant for: "src/a", "@components/b". */
function folderNamed({ tree, options }: ResolverState, origin: Origin, name: string): string | undefined {
  if (isInPackage(`${origin.folder}/`)) return undefined
  const { root, projectDir } = options
  const parents = [root, `${root}/src`, projectDir]
  for (let at: string | undefined = origin.folder; at && isInside(projectDir, at); at = parentOf(at))
    parents.push(at)
  const folderName = name.split('/')[0].replace(/^[@~]/, '')
  return parents.map((parent) => childOf(parent, folderName)).find((path) => tree.kindOf(path) === 'folder')
}

/** The user's package.json that has the package among its dependencies. */
function listingManifest(
  { manifests, options }: ResolverState,
  { folder }: Origin,
  name: string,
): PackageManifest | undefined {
  return [folder, options.root, options.projectDir]
    .map((place) => manifests.nearest(place))
    .find((manifest) => manifest && !isInPackage(manifest.file) && listedPackages(manifest).includes(name))
}

function adviseOnMap({ state, origin }: Failure, manifest: PackageManifest, request: string): string[] {
  const isImport = request[0] === '#'
  const where = `"${isImport ? 'imports' : 'exports'}" in ${show(state, manifest.file)}`
  const key = isImport ? request : `.${request}`
  const targets = mapTargets(manifest, request)
  if (targets.length === 0) {
    const keys = Object.keys(mapOf(manifest, request)).filter((other) => other !== key)
    const match = nearest(key, keys)
    const suggestion = match && (isImport ? match : `${String(manifest.fields.name)}${match.slice(1)}`)
    const offer =
      keys.length > 0
        ? ` It has ${keys
            .slice(0, 8)
            .map((other) => `"${other}"`)
            .join(', ')}${keys.length > 8 ? ' and more' : ''}.`
        : ''
    const cause = isImport ? `"${key}" is not defined by ${where}.` : `"${key}" is not exported by ${where}.`
    return [cause + (suggestion ? ` Did you mean "${suggestion}"?` : offer)]
  }
  const rules = state.rules[origin.kind]
  const { error = '' } = state.matchMap(manifest, request, rules)
  if (/not exported|not defined/.test(error)) {
    return [
      `${where} does not offer "${key}" under the conditions ${rules.conditions.join(', ')}. See \`conditions\`.`,
    ]
  }
  const cause = error.startsWith('Invalid') ? 'which is not a valid target' : 'which does not exist'
  return [`${where} leads to ${[...new Set(targets)].join(' or ')}, ${cause}.`]
}

/** What the registry accepts for a new package. Upper case, "_" at the start and "$" are placeholders or aliases. */
const PACKAGE_NAME = /^(?:@[a-z\d][a-z\d._-]*\/)?[a-z\d][a-z\d._-]*$/
/** Folders that projects reach through an alias or `baseUrl`. The packages of these names are never what is meant. */
const FOLDER_NAMES = new Set(
  `api app assets common components composables config constants context contexts core css data features fonts
  helpers hooks i18n icons images img js layouts lib libs locales models modules pages plugins public resources
  routes scss services shared src static store stores styles theme types ui utils vendor views`.split(/\s+/),
)
const FILE_NAME =
  /\.(?:[cm]?tsx?|[cm]js|jsx|json|vue|svelte|html|s[ac]ss|less|styl|svg|png|jpe?g|gif|webp|woff2?)$/

/**
 * The note that says how to install a package, or none where `name` is more likely a folder, a file,
 * a placeholder, or a slip for one of the `known` packages. A wrong name would install a stranger's code.
 */
function installAdvice(name: string, known: Iterable<string> = []): string[] {
  const [scope] = name.split('/')
  const isPlausible =
    PACKAGE_NAME.test(name) &&
    !FOLDER_NAMES.has(scope.replace('@', '')) &&
    !FILE_NAME.test(name) &&
    nearest(name, known) === undefined
  return isPlausible ? [`The package "${name}" is not installed. To add it, run \`volt add ${name}\`.`] : []
}

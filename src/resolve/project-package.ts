// Packages that Volt runs rather than bundles: compilers, plugins, and what a config imports.
import { existsSync } from 'node:fs'
import { pathToFileURL } from 'node:url'
import { fail, messageOf } from '../base/diagnostics/diagnostic.ts'
import { isFileId } from '../base/files/paths.ts'
import type { Config } from '../config/config.ts'
import type { Resolver } from './resolution.ts'
import { createResolver } from './resolver.ts'

type Project = Pick<Config, 'projectDir' | 'root' | 'resolveDirs'> & Partial<Pick<Config, 'aliases'>>

/** A resolver that picks the files that Node would. */
export function createNodeResolver({ projectDir, root, resolveDirs, aliases = [] }: Project): Resolver {
  return createResolver({
    projectDir,
    root,
    resolveDirs,
    aliases,
    external: [],
    platform: { hasNodeBuiltins: true },
    conditions: ['node', 'module-sync'],
    extensions: ['.js', '.ts', '.mjs', '.mts', '.cjs', '.cts', '.jsx', '.tsx', '.json'],
    mainFields: ['main'],
    dedupe: [],
    preserveSymlinks: false,
  })
}

function resolveWith(
  resolver: Resolver,
  { projectDir }: Project,
  specifier: string,
  importer?: string,
): string | undefined {
  for (const from of [importer, undefined, `${projectDir}/package.json`]) {
    const found = resolver.resolve(specifier, from) ?? resolver.resolve(specifier, from, 'require')
    if (found) return found.id
  }
  return undefined
}

/** The file that Node would run, as the importer sees it or else as the project does. */
export function resolveForNode(project: Project, specifier: string, importer?: string): string | undefined {
  return resolveWith(createNodeResolver(project), project, specifier, importer)
}

/** Each stylesheet asks for its compiler, and a new resolver would read the project's tsconfigs each time. */
const packageResolvers = new WeakMap<Project, Resolver>()

/** The first of some packages that is installed, with its file. */
export function findProjectPackage(
  project: Project,
  specifiers: string[],
  importer?: string,
): { specifier: string; file: string } | undefined {
  const findWith = (resolver: Resolver): ReturnType<typeof findProjectPackage> => {
    for (const specifier of specifiers) {
      const file = resolveWith(resolver, project, specifier, importer)
      if (file) return { specifier, file }
    }
    return undefined
  }
  const known = packageResolvers.has(project) ? findWith(packageResolvers.get(project)!) : undefined
  if (known && existsSync(known.file)) return known
  // Aliases choose builds for the browser, such as "vue" with its template compiler.
  packageResolvers.set(project, createNodeResolver({ ...project, aliases: [] }))
  return findWith(packageResolvers.get(project)!)
}

/** Loads the project's own copy of a package. A CommonJS package's exports are there by name too. */
export async function importProjectPackage<Exports = Record<string, unknown>>(
  project: Project,
  specifier: string,
  importer?: string,
): Promise<Exports> {
  const file = findProjectPackage(project, [specifier], importer)?.file
  const needer = importer && isFileId(importer) ? importer : undefined
  if (!file) {
    const { notes } = packageResolvers.get(project)!.explain(specifier, undefined, 'import')
    const message = `${needer ? 'This file' : 'The project'} needs "${specifier}", which cannot be found`
    return fail('missing-package', message, { file: needer, notes })
  }
  try {
    return (await importPackageFile(file)) as Exports
  } catch (error) {
    return fail('broken-package', `"${specifier}" failed to load: ${messageOf(error)}`, { file })
  }
}

/** Node finds only some of a CommonJS module's names, so the rest are added from `module.exports`. */
export async function importPackageFile(file: string): Promise<Record<string, unknown>> {
  const namespace: Record<string, unknown> = await import(pathToFileURL(file).href)
  const inner = namespace.default as Record<string, unknown> | undefined
  const all = { ...namespace }
  // Some packages warn when a property of their default export is read, so none is read ahead of need.
  for (const name in inner) {
    if (!Object.hasOwn(all, name))
      Object.defineProperty(all, name, { enumerable: true, get: () => inner[name] })
  }
  return all
}

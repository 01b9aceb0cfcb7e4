import { parseScript } from '../script/parse.ts'
import type { ModuleInfo } from './plugin.ts'
import { addMeta, type Runner } from './runner.ts'
import type { Source } from './source.ts'

/** What is known of a module, which may be one that the graph has yet to reach. */
export function moduleInfo(runner: Runner, id: string): ModuleInfo {
  const info = runner.pipeline.host.moduleInfo(id) ?? {
    id,
    code: null,
    isEntry: runner.config.entries.some((entry) => entry.path === id),
    isExternal: false,
    importedIds: [],
    dynamicallyImportedIds: [],
    importers: [],
    dynamicImporters: [],
  }
  return { ...info, meta: addMeta(runner, id) }
}

/** Rollup's `this.load`. */
export async function loadModuleInfo(runner: Runner, id: string, withImports: boolean): Promise<ModuleInfo> {
  const known = moduleInfo(runner, id)
  if (known.isExternal || (known.code !== null && (!withImports || known.importedIds.length > 0)))
    return known
  if (!runner.preloaded.has(id)) runner.preloaded.set(id, Promise.resolve(runner.load(id)))
  const source = await runner.preloaded.get(id)!
  const importedIds = withImports ? await resolveStaticImports(runner, source) : known.importedIds
  return { ...moduleInfo(runner, id), code: source.code, importedIds }
}

async function resolveStaticImports(runner: Runner, { id, code, loader }: Source): Promise<string[]> {
  const ids = new Set<string>()
  for (const statement of parseScript(id, code, loader).body) {
    if (!('source' in statement) || !statement.source) continue
    const resolved = await runner.resolve({ specifier: statement.source.value, importer: id, kind: 'import' })
    if (resolved) ids.add(resolved.id)
  }
  return [...ids]
}

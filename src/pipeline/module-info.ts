import { parseScript } from '../syntax/parse.ts'
import type { ModuleInfo } from './plugin.ts'
import type { Source } from './source.ts'
import { addMeta, type PipelineState } from './state.ts'

/** What is known of a module, which may be one that the graph has yet to reach. */
export function moduleInfo(state: PipelineState, id: string): ModuleInfo {
  const info = state.pipeline.host.moduleInfo(id) ?? {
    id,
    code: null,
    isEntry: state.config.entries.some((entry) => entry.path === id),
    isExternal: false,
    importedIds: [],
    dynamicallyImportedIds: [],
    importers: [],
    dynamicImporters: [],
  }
  return { ...info, meta: addMeta(state, id) }
}

/** Rollup's `this.load`. */
export async function loadModuleInfo(
  state: PipelineState,
  id: string,
  withImports: boolean,
): Promise<ModuleInfo> {
  const known = moduleInfo(state, id)
  if (known.isExternal || (known.code !== null && (!withImports || known.importedIds.length > 0)))
    return known
  if (!state.preloaded.has(id)) state.preloaded.set(id, Promise.resolve(state.load(id)))
  const source = await state.preloaded.get(id)!
  const importedIds = withImports ? await resolveStaticImports(state, source) : known.importedIds
  return { ...moduleInfo(state, id), code: source.code, importedIds }
}

async function resolveStaticImports(state: PipelineState, { id, code, loader }: Source): Promise<string[]> {
  const ids = new Set<string>()
  for (const statement of parseScript(id, code, loader).body) {
    if (!('source' in statement) || !statement.source) continue
    const resolved = await state.resolve({ specifier: statement.source.value, importer: id, kind: 'import' })
    if (resolved) ids.add(resolved.id)
  }
  return [...ids]
}

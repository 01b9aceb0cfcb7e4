// What the dev server answers when plugins ask about modules and emitted files.
import type { PipelineHost } from '../pipeline/pipeline.ts'
import type { EmittedFile } from '../pipeline/source.ts'
import type { DevModule } from './dev-module.ts'
import { publishAsset, publishScript } from './emitted-files.ts'
import type { Site } from './site.ts'

const idsOf = (modules: Iterable<DevModule> = []): string[] => [...new Set(modules)].map(({ id }) => id)

export function createPipelineHost({ graph, entries }: Site): PipelineHost {
  const publish = (file: EmittedFile): string =>
    file.type === 'asset' ? publishAsset(graph, file) : publishScript(graph, file, file.id).path
  return {
    moduleIds: () => graph.byId.keys(),
    moduleInfo(id) {
      const module = graph.byId.get(id)
      return (
        module && {
          id,
          code: module.snapshot?.compiled.source.code ?? null,
          isEntry: entries.has(module),
          isExternal: false,
          importedIds: idsOf(module.dependencies),
          dynamicallyImportedIds: idsOf(module.lazy),
          importers: idsOf(module.importers),
          dynamicImporters: idsOf(module.lazyImporters),
        }
      )
    },
    fileName: (file) => decodeURIComponent(publish(file).slice(1)),
    onEmit: (file) => void publish(file),
  }
}

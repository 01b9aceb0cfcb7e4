// Rollup's `manualChunks` and Rolldown's groups, as Volt's `chunks`.
import type { Config } from '../../config/config.ts'
import type { PipelineHost } from '../../pipeline/pipeline.ts'
import type { ChunkGroup, RollupOutput } from '../vite-config.ts'

export function chunkGroupsOf({ codeSplitting, advancedChunks }: RollupOutput): ChunkGroup[] {
  return (typeof codeSplitting === 'object' ? codeSplitting : advancedChunks)?.groups ?? []
}

/** `host` gives the build, which exists by the time that the result is called. */
export function chunksOf(output: RollupOutput, host: () => PipelineHost): Config['chunks'] | undefined {
  const graph = {
    getModuleIds: () => [...host().moduleIds()].values(),
    getModuleInfo: (id: string) => host().moduleInfo(id) ?? null,
  }
  const { manualChunks } = output
  const groups = chunkGroupsOf(output).toSorted((a, b) => (b.priority ?? 0) - (a.priority ?? 0))
  if (groups.length === 0)
    return typeof manualChunks === 'function' ? (id) => manualChunks(id, graph) : manualChunks
  return (id) => {
    for (const { name, test } of groups) {
      const chunk = takes(test, id) && (typeof name === 'function' ? name(id, graph) : name)
      if (chunk) return chunk
    }
  }
}

function takes(test: ChunkGroup['test'], id: string): boolean {
  return typeof test === 'function' ? Boolean(test(id)) : test === undefined || id.search(test) !== -1
}

// What the dev server answers when plugins ask about modules and emitted files.
import { describeGraph } from '../graph/module-info.ts'
import type { PipelineHost } from '../pipeline/pipeline.ts'
import type { EmittedFile } from '../pipeline/source.ts'
import { publishAsset, publishScript } from './emitted-files.ts'
import type { Site } from './site.ts'

export function createPipelineHost(site: Site): PipelineHost {
  const publish = (file: EmittedFile): string =>
    file.type === 'asset' ? publishAsset(site, file) : publishScript(site, file, file.id).path
  return {
    ...describeGraph(site.graph, (module) => site.entries.has(module)),
    fileName: (file) => decodeURIComponent(publish(file).slice(1)),
    onEmit: (file) => void publish(file),
  }
}

import { describeGraph } from '../graph/module-info.ts'
import type { PipelineHost } from '../pipeline/pipeline.ts'
import type { EmittedFile } from '../pipeline/source.ts'
import { publishAsset, publishScript } from './emitted-files.ts'
import type { Session } from './session.ts'

/** What the dev server answers when plugins ask about modules and emitted files. */
export function createPipelineHost(session: Session): PipelineHost {
  const publish = (file: EmittedFile): string =>
    file.type === 'asset' ? publishAsset(session, file) : publishScript(session, file, file.id).path
  return {
    ...describeGraph(session.graph, (module) => session.entries.has(module)),
    fileName: (file) => decodeURIComponent(publish(file).slice(1)),
    onEmit: (file) => void publish(file),
  }
}

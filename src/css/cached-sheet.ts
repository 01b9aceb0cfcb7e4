import { portableId } from '../base/files/paths.ts'
import { cached, type CacheRequest } from '../pipeline/cached.ts'
import type { StyleJob } from './job.ts'
import type { Sheet } from './sheet.ts'

/** The id of `<style scoped src>` holds its component's scope, which any edit changes while the file stays the same. */
const SCOPE = /(?<=[?&]scope=)\w+/

const withoutScope = (id: string): string => id.replace(SCOPE, '')

/** A result for an earlier input with the same code. That may have had another id, or sources with other comments. */
function movedTo(input: Sheet, { id, code, map }: Sheet): Sheet {
  if (!map) return { id: input.id, code }
  const texts = new Map(input.map?.sources.map((source, at) => [source, input.map!.sourcesContent?.[at]]))
  const sources = map.sources.map((source) => (source === id ? input.id : source))
  const sourcesContent = sources.map((source, at) => texts.get(source) ?? map.sourcesContent?.[at] ?? null)
  return { id: input.id, code, map: { ...map, sources, sourcesContent } }
}

/** As `cached`, for a step that makes the next version of `input`. `key` is what it depends on beside that. */
export async function cachedSheet<Value extends { sheet: Sheet }>(
  job: StyleJob,
  input: Sheet,
  { name, key, findChange }: Pick<CacheRequest<Value>, 'name' | 'key' | 'findChange'>,
  work: (job: StyleJob) => Promise<Value>,
): Promise<Value> {
  const { mappings = '', sources = [] } = input.map ?? {}
  const origins = sources.map((source) => portableId(job.context.config.projectDir, withoutScope(source)))
  const request = {
    name: `${name}\0${withoutScope(input.id)}`,
    id: SCOPE.test(job.id) ? withoutScope(job.id) : undefined,
    key: [...key, input.code, mappings, ...origins],
    findChange,
  }
  const value = await cached(job.context, request, (context) => work({ ...job, context }))
  return { ...value, sheet: movedTo(input, value.sheet) }
}

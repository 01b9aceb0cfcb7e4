import { portableId } from '../base/files/paths.ts'
import { cached, type CacheRequest } from '../pipeline/cached.ts'
import type { StyleJob } from './job.ts'
import type { Sheet } from './sheet.ts'

/** The id of a component's block holds the component's scope, which any edit changes while the block stays the same. */
const SCOPE = /(?<=[?&]scope=)\w+/

const withoutScope = (id: string): string => id.replace(SCOPE, '')

function withId(sheet: Sheet, id: string): Sheet {
  if (sheet.id === id) return sheet
  const { map } = sheet
  const sources = map?.sources.map((source) => (source === sheet.id ? id : source)) ?? []
  return { id, code: sheet.code, map: map && { ...map, sources } }
}

/** As `cached`, for a step that makes the next version of `input`. `key` is what it depends on beside that. */
export async function cachedSheet<Value extends { sheet: Sheet }>(
  job: StyleJob,
  input: Sheet,
  { name, key, findChange }: Pick<CacheRequest<Value>, 'name' | 'key' | 'findChange'>,
  work: (job: StyleJob) => Promise<Value>,
): Promise<Value> {
  const { mappings = '', sources = [], sourcesContent = [] } = input.map ?? {}
  const origins = sources.map((source) => portableId(job.context.config.projectDir, withoutScope(source)))
  const request = {
    name: `${name}\0${withoutScope(input.id)}`,
    id: SCOPE.test(job.id) ? withoutScope(job.id) : undefined,
    key: [...key, input.code, mappings, ...origins, ...sourcesContent.map((text) => text ?? '')],
    findChange,
  }
  const value = await cached(job.context, request, (context) => work({ ...job, context }))
  return { ...value, sheet: withId(value.sheet, input.id) }
}

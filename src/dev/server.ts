import { fail } from '../diagnostics/diagnostic.ts'
import type { Pipeline } from '../pipeline/pipeline.ts'
import type { DevServer, DevServerOptions } from './dev-server.ts'

/** `open` loads the project, at first and again for each restart. */
export async function createServer(
  _open: () => Promise<Pipeline>,
  _options: DevServerOptions = {},
): Promise<DevServer> {
  return fail('unavailable', 'The dev server is not available yet')
}

import type { Config } from '../config/config.ts'
import { fail } from '../diagnostics/diagnostic.ts'

export interface PreviewServer {
  url: string
  close(): Promise<void>
}

/** Serves `outdir` as a static host would. Unless a port is given, it takes 4173 or the next that is free. */
export async function startPreview(
  _config: Config,
  _address: { host?: string; port?: number } = {},
): Promise<PreviewServer> {
  return fail('unavailable', 'The preview server is not available yet')
}

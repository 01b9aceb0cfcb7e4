import type { DevServer } from '../dev/dev-server.ts'
import { createServer } from '../dev/server.ts'
import { openProject } from '../project/open-project.ts'
import { readArgument, type ConfigArgument } from './inline-config.ts'

export interface DevServerApiOptions {
  /** Prints neither updates nor errors. */
  silent?: boolean
  /** False serves files as they were first read, and starts no watcher. */
  watch?: boolean
}

export async function createDevServer(
  config?: ConfigArgument,
  options?: DevServerApiOptions,
): Promise<DevServer> {
  const project = await readArgument('dev', config)
  return createServer(() => openProject(project), options)
}

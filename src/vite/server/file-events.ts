import { EventEmitter } from 'node:events'
import { statSync } from 'node:fs'
import picomatch from 'picomatch'
import { absolutePath } from '../../base/files/paths.ts'
import type { DevContext } from '../../dev/dev-server.ts'
import { callListener, guardListeners, runAs } from '../../pipeline/plugin-scope.ts'
import { listOf } from '../merge-config.ts'

const EVENTS = { create: 'add', update: 'change', delete: 'unlink' }

/** `server.watcher`, which is a Chokidar watcher of the whole root in Vite. */
export function createFileEvents(context: DevContext): EventEmitter {
  const { root } = context.pipeline.config
  const events = new EventEmitter().setMaxListeners(0)
  guardListeners(events, context.report)
  // The folders are watched from the start, so whoever asks is told so at once.
  events.on('newListener', (event: string, listener: () => void) => {
    if (event !== 'ready') return
    setImmediate(() => {
      callListener(events, listener, [], context.report)
      events.off(event, listener)
    })
  })
  events.once('newListener', () => {
    runAs(undefined, () => context.watcher.addTree(root))
  })
  context.onFileChange(({ event, file }) => {
    events.emit('all', EVENTS[event], file)
    events.emit(EVENTS[event], file)
  })

  function add(path: string): void {
    const { base, glob } = picomatch.scan(path)
    const stats = statSync(absolutePath(root, path), { throwIfNoEntry: false })
    if (stats?.isDirectory()) context.watcher.addTree(absolutePath(root, path))
    else if (stats || !glob) context.watcher.addFile(absolutePath(root, path))
    else context.watcher.addGlob({ base: absolutePath(root, base), patterns: [glob], contents: true })
  }

  return Object.assign(events, {
    options: {},
    add(paths: string | string[]): EventEmitter {
      for (const path of listOf(paths)) runAs(undefined, () => add(path))
      return events
    },
    // Volt watches folders, so one file less would change nothing.
    unwatch: (): EventEmitter => events,
    close: async (): Promise<void> => void events.removeAllListeners(),
  })
}

// `/@volt/client`. Every entry imports it; on a page it also keeps in touch with the server.
import { forgetImporters } from './boundaries.ts'
import { CompileError } from './delivery.ts'
import { announce, emit } from './events.ts'
import { announced, applyUpdate, describe, enqueue, invalidate } from './hot-update.ts'
import { hideOverlay, showOverlay } from './overlay.ts'
import type { Pack, ServerMessage } from './protocol.ts'
import { hooks } from './runtime.ts'
import { isPage, settings, urlOf } from './settings.ts'
import { connect } from './socket.ts'
import { stylesheetLinks, swapLinks } from './styles.ts'
import { noteAge, reloadPage, retryBlocked, sync, tab } from './tab.ts'
import { forwardUncaughtErrors } from './uncaught-errors.ts'

export { start } from './runtime.ts'
export { createHotContext, injectQuery, removeStyle, updateStyle } from './vite-client.ts'

let mayEvaluate = true

/** Where a Content-Security-Policy forbids `eval`, the same pack is fetched from the server. */
async function readPack({ path, code }: { path: string; code: string }): Promise<Pack> {
  const url = urlOf(path)
  try {
    if (mayEvaluate)
      // oxlint-disable-next-line no-eval
      return globalThis.eval(`'use strict';${code}\n//# sourceURL=${url}\n//# sourceMappingURL=${url}.map`)
  } catch {
    mayEvaluate = false
  }
  const loaded: { default: Pack } = await import(/* @vite-ignore */ url)
  return loaded.default
}

function onUpdate({ revision, pack }: Extract<ServerMessage, { type: 'update' }>): void {
  tab.revision = revision
  hideOverlay()
  enqueue(async () => {
    await applyUpdate(pack ? (await readPack(pack)).definitions : [])
    retryBlocked(revision)
  })
}

function onMessage(message: ServerMessage): void {
  switch (message.type) {
    case 'hello':
      noteAge(message)
      return sync()
    case 'update':
      return onUpdate(message)
    case 'links': {
      const onPage = stylesheetLinks().filter(({ path }) => message.paths.includes(path))
      const updates = onPage.map(({ path }) => describe('css-update', path, path))
      return void announced(updates, () => swapLinks(message.paths, message.revision))
    }
    case 'errors':
      if (settings.overlay !== false) showOverlay(message.errors)
      return void announce('error', { type: 'error', err: { ...message.errors[0], stack: '' } })
    case 'reload':
      return reloadPage()
    case 'custom':
      return void emit(message.event, message.data)
  }
}

if (isPage) {
  hooks.onLink = forgetImporters
  hooks.onInvalidate = invalidate
  forwardUncaughtErrors((error) => error instanceof CompileError)
  connect({
    onMessage,
    onOpen: (webSocket) => void announce('ws:connect', { webSocket }),
    onClose: (webSocket) => void announce('ws:disconnect', { webSocket }),
  })
}

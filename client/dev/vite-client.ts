// What scripts that Volt did not compile, such as a plugin's panel, import from `/@vite/client`.
import { createHotContext as createForInstance, type HotContext } from './hot-context.ts'
import { cspNonce } from './styles.ts'
import { reloadPage } from './tab.ts'

const styles = new Map<string, HTMLStyleElement>()

/** It has the events. The script is in no graph, so no update ever reaches it. */
export function createHotContext(path: string): HotContext {
  const definition = { id: path, run() {} }
  return createForInstance({ definition, status: 'done' }, () => reloadPage(`${path} invalidated itself`))
}

export function updateStyle(id: string, css: string): void {
  const element = styles.get(id) ?? Object.assign(document.createElement('style'), { nonce: cspNonce() })
  styles.set(id, element)
  element.textContent = css
  if (!element.isConnected) document.head.append(element)
}

export function removeStyle(id: string): void {
  styles.get(id)?.remove()
  styles.delete(id)
}

/** Vite marks imports with a query. Volt goes by none. */
export function injectQuery(url: string): string {
  return url
}

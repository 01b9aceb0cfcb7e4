// A module's style is in a <style> of its own, unless the page links `/@volt/css/<entry>` for an entry
// that imports it. Either way the order is that of the build: depth first, and the first import counts.
import type { Definition } from './protocol.ts'
import { closureOf, roots } from './registry.ts'
import { encodeId, isPage, publicOrigin, scriptOrigin, settings } from './settings.ts'

const elements = new Map<string, HTMLStyleElement>()
/** Links that stay only until their successor has loaded. */
const outgoing = new WeakSet<HTMLLinkElement>()

export function cspNonce(): string {
  return document.querySelector<HTMLMetaElement>('meta[property=csp-nonce]')?.nonce ?? ''
}

/** The page's stylesheet links that may lead to the dev server, each with its path there. */
export function stylesheetLinks(): { link: HTMLLinkElement; path: string }[] {
  const origins = [scriptOrigin, publicOrigin, location.origin]
  return [...document.querySelectorAll<HTMLLinkElement>('link[rel~=stylesheet][href]')].flatMap((link) => {
    try {
      const { origin, port, pathname } = new URL(link.href)
      // `localhost` and `127.0.0.1` are one server.
      const isOurs = origins.includes(origin) || (port !== '' && scriptOrigin.endsWith(`:${port}`))
      const path = pathname.startsWith(settings.prefix)
        ? pathname.slice(settings.prefix.length - 1)
        : pathname
      return isOurs && !outgoing.has(link) ? [{ link, path: decodeURIComponent(path) }] : []
    } catch {
      return []
    }
  })
}

/** The old sheet goes only when the new one is in, so nothing flashes. */
export function swapLinks(paths: string[], revision: number): Promise<unknown> {
  const swaps = stylesheetLinks().filter(({ path }) => paths.includes(path))
  return Promise.all(swaps.map(({ link }) => swapLink(link, revision)))
}

function isServed(url: URL): Promise<boolean> {
  return fetch(url, { method: 'HEAD' }).then(
    ({ ok }) => ok,
    () => false,
  )
}

function swapLink(link: HTMLLinkElement, revision: number): Promise<void> {
  const url = new URL(link.href)
  url.searchParams.set('t', String(revision))
  const successor = link.cloneNode() as HTMLLinkElement
  successor.href = url.href
  // The server needs the page's origin for the URLs that are the backend's.
  successor.referrerPolicy = 'origin'
  outgoing.add(link)
  link.after(successor)
  return new Promise((resolve) => {
    const takeOver = (): void => {
      // Swaps may overlap, and the later one may load first.
      let previous = successor.previousElementSibling as HTMLLinkElement | null
      while (previous && outgoing.has(previous) && previous.href.split('?')[0] === url.href.split('?')[0]) {
        previous.remove()
        previous = successor.previousElementSibling as HTMLLinkElement | null
      }
      link.remove()
      resolve()
    }
    successor.onload = takeOver
    successor.onerror = async () => {
      // The event also comes when the sheet loaded and an `@import` in it did not, as happens offline.
      if (await isServed(url)) return takeOver()
      if (!outgoing.has(successor)) outgoing.delete(link)
      successor.remove()
      resolve()
    }
  })
}

/** Puts a definition's style into its element, if it has one. */
export function updateStyle({ id, style = '' }: Definition): void {
  const element = elements.get(id)
  if (!element) return
  const mapUrl = `${scriptOrigin}${settings.prefix}@volt/style-map${encodeId(id).replaceAll('*', '%2A')}`
  const text = `${style.replaceAll(settings.originMark, publicOrigin)}\n/*# sourceMappingURL=${mapUrl} */`
  if (element.textContent !== text) element.textContent = text
}

/** Adds, moves and removes elements until they match the modules on the page. */
export function arrangeStyles(): void {
  if (!isPage) return
  const linked = new Set(stylesheetLinks().map(({ path }) => path))
  const seen = new Set<string>()
  for (const id of roots.keys()) if (linked.has(`/@volt/css${id}`)) closureOf(id, seen)
  const styled = [...roots.keys()].flatMap((id) =>
    closureOf(id, seen).filter(({ style }) => style !== undefined),
  )

  const wanted = new Set(styled.map(({ id }) => id))
  for (const [id, element] of elements) {
    if (wanted.has(id)) continue
    element.remove()
    elements.delete(id)
  }
  let previous: Element | undefined
  for (const definition of styled) previous = placeStyle(definition, previous)
}

function placeStyle(definition: Definition, previous: Element | undefined): Element {
  let element = elements.get(definition.id)
  if (!element) {
    element = document.createElement('style')
    element.nonce = cspNonce()
    element.dataset.voltId = definition.id
    elements.set(definition.id, element)
    updateStyle(definition)
  }
  if (!element.isConnected) {
    const first = document.querySelector('style[data-volt-id]')
    if (previous) previous.after(element)
    else if (first) first.before(element)
    else document.head.append(element)
  } else if (previous && element.compareDocumentPosition(previous) & Node.DOCUMENT_POSITION_FOLLOWING) {
    previous.after(element)
  }
  return element
}

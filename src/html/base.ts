import { posix } from 'node:path'
import type { Document } from './document.ts'

/**
 * The folder of the site that a page's relative URLs start from: its own, or where its `<base>` leads.
 * `path` is the page's in the site. Nothing says where the site will be served, so `<base href="/shop/">`
 * is taken for its top, unless it ends with the page's own folder.
 */
export function baseFolderOf({ elements }: Document, path: string): string {
  const own = posix.dirname(`/${path}`)
  const base = elements.find(
    ({ name, attributes, isInert }) => name === 'base' && attributes.has('href') && !isInert,
  )
  const href = base?.attributes.get('href')!.value.trim() ?? ''
  const folder = href.slice(0, href.replace(/[?#].*/s, '').lastIndexOf('/') + 1)
  if (!/^(?:\/|[a-z][a-z\d+.-]*:)/i.test(folder)) return posix.resolve(own, folder)
  return folder.endsWith(`${own}/`) ? own : '/'
}

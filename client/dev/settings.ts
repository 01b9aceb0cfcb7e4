import type { ClientSettings } from './protocol.ts'

/** The server declares it above this script. */
declare const __VOLT_SETTINGS__: ClientSettings

export const settings = __VOLT_SETTINGS__

/** False in a worker and in Node, where modules run without styles or hot updates. */
export const isPage = typeof document !== 'undefined'

// A worklet has no `URL`.
export const scriptOrigin = import.meta.url.split('/', 3).join('/')
export const publicOrigin = settings.origin ?? scriptOrigin

/** The URL of an encoded path that starts with a slash. */
export function urlOf(path: string, origin = scriptOrigin): string {
  return origin + settings.prefix + path.slice(1)
}

export function encodeId(id: string): string {
  return encodeURI(id).replace(/[#?]/g, encodeURIComponent)
}

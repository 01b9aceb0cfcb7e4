import type { ClientSettings } from './protocol.ts'

/** The server declares it above this script. */
declare const __VOLT_SETTINGS__: ClientSettings

export const settings = __VOLT_SETTINGS__

/** False in a worker and in Node, where modules run without styles or hot updates. */
export const isPage = typeof document !== 'undefined'

export const scriptOrigin = new URL(import.meta.url).origin
export const publicOrigin = settings.origin ?? scriptOrigin

/** The URL of an encoded path that starts with a slash. */
export function urlOf(path: string, origin = scriptOrigin): string {
  return origin + settings.prefix + path.slice(1)
}

export function encodeId(id: string): string {
  return encodeURI(id).replace(/[#?]/g, encodeURIComponent)
}

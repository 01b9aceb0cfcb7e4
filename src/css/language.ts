import { extensionOf } from '../base/files/paths.ts'

export type StyleLanguage = 'css' | 'scss' | 'sass' | 'less' | 'stylus'

const LANGUAGES: Record<string, StyleLanguage | undefined> = {
  '.css': 'css',
  '.pcss': 'css',
  '.postcss': 'css',
  '.scss': 'scss',
  '.sass': 'sass',
  '.less': 'less',
  '.styl': 'stylus',
  '.stylus': 'stylus',
}

/** A block of a component names its language in the query: `App.vue?vue&type=style&lang.module.scss`. */
const BLOCK_LANGUAGE = /[?&]lang(\.module)?(\.\w+)(?:&|$)/

/** Unset for what is no stylesheet. */
export function styleLanguage(id: string): StyleLanguage | undefined {
  return LANGUAGES[BLOCK_LANGUAGE.exec(id)?.[2].toLowerCase() ?? extensionOf(id)]
}

export function isStylesheet(id: string): boolean {
  return styleLanguage(id) !== undefined
}

export function isCssModule(id: string): boolean {
  const block = BLOCK_LANGUAGE.exec(id)
  return block ? block[1] !== undefined : /\.module\.\w+(?:\?|$)/i.test(id)
}

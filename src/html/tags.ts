const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
}

/** `true` gives an attribute with no value; `false` and `undefined` leave it out. */
export type Attributes = Record<string, string | boolean | undefined>

/** Safe as an element's text and as a quoted attribute value. */
export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => ENTITIES[character])
}

export function startTag(name: string, attributes: Attributes): string {
  let tag = `<${name}`
  for (const [key, value] of Object.entries(attributes)) {
    if (value === true) tag += ` ${key}`
    else if (typeof value === 'string') tag += ` ${key}="${escapeHtml(value)}"`
  }
  return `${tag}>`
}

export function scriptTag(attributes: Attributes): string {
  return `${startTag('script', attributes)}</script>`
}

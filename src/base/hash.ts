import { createHash, hash } from 'node:crypto'

/** A hex digest of the parts. It names contents; it guards nothing. */
export function hashOf(...parts: (string | Uint8Array)[]): string {
  const hasher = createHash('sha1')
  for (const part of parts) hasher.update(part).update('\0')
  return hasher.digest('hex')
}

/** The same for one text, at a fraction of the cost where there are thousands of them. */
export function quickHashOf(text: string): string {
  return hash('sha1', text, 'base64url')
}

import { createHash } from 'node:crypto'

/** A hex digest of the parts. It names contents; it guards nothing. */
export function hashOf(...parts: (string | Uint8Array)[]): string {
  const hash = createHash('sha1')
  for (const part of parts) hash.update(part).update('\0')
  return hash.digest('hex')
}

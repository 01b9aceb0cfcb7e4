const SECRET_KEY = /(?:^|:)(?:_authToken|_auth|_password|token)$/

/** Takes the credentials of `settings`, and those that URLs carry, out of a message. */
export function hideSecrets(text: string, settings: Record<string, unknown>): string {
  let safe = text
  for (const [key, value] of Object.entries(settings)) {
    if (SECRET_KEY.test(key) && typeof value === 'string' && value) safe = safe.replaceAll(value, '***')
  }
  return safe
    .replace(/(\bhttps?:\/\/)[^\s/]+@/gi, '$1***@')
    .replace(/(\bhttps?:\/\/[^\s?"]+\?)[^\s",]+/gi, '$1***')
}

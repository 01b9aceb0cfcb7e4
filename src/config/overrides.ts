import { isObject } from '../files/json.ts'
import type { UserConfig } from './user-config.ts'

/** Lays flags over a config. Lists are replaced; `server` and `tailwind` are merged key by key. */
export function applyOverrides(user: UserConfig, overrides: UserConfig): UserConfig {
  const merged: Record<string, unknown> = { ...user }
  for (const [key, value] of Object.entries(overrides)) {
    const own = merged[key]
    const hasSections = (key === 'server' || key === 'tailwind') && isObject(own)
    if (value === undefined || (hasSections && value === true)) continue
    merged[key] = hasSections && isObject(value) ? applyOverrides(own, value) : value
  }
  return merged
}

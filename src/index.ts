export { defineConfig } from './api/define-config.ts'
export { entryTags } from './api/entry-tags.ts'
export type { UserConfig } from './config/user-config.ts'
export type { Plugin } from './pipeline/plugin.ts'

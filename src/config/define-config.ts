import type { MaybePromise } from '../base/maybe-promise.ts'
import type { ConfigEnv, UserConfig } from './user-config.ts'

export type ConfigFunction = (env: ConfigEnv) => MaybePromise<UserConfig>
export type ListFunction = (env: ConfigEnv) => MaybePromise<UserConfig | UserConfig[]>

/** What a config file may export. */
export type ConfigExport = MaybePromise<UserConfig | UserConfig[]> | ListFunction

/** Gives a config its types, and returns it as it is. */
export function defineConfig(config: UserConfig): UserConfig
export function defineConfig(config: UserConfig[]): UserConfig[]
export function defineConfig(config: Promise<UserConfig>): Promise<UserConfig>
export function defineConfig(config: ConfigFunction): ConfigFunction
export function defineConfig<Export extends ConfigExport>(config: Export): Export
export function defineConfig(config: ConfigExport): ConfigExport {
  return config
}

import type * as Vue from 'vue-next/compiler-sfc'
import type { Config } from '../../src/index.ts'
import { hashOf, portableId } from '../kit.ts'

type Patterns = string | RegExp | (string | RegExp)[]

/** `config.vue`: Volt's own two keys, and those of @vitejs/plugin-vue. */
export interface Options {
  vapor?: boolean
  /** `customElements` stands for `isCustomElement` on a worker. */
  compilerOptions?: Vue.CompilerOptions & { customElements?: string[] }
  include?: Patterns
  exclude?: Patterns
  isProduction?: boolean
  customElement?: boolean | Patterns
  script?: Partial<Vue.SFCScriptCompileOptions>
  template?: Partial<Vue.SFCTemplateCompileOptions>
  style?: { trim?: boolean }
  features?: {
    vapor?: boolean
    optionsAPI?: boolean
    prodDevtools?: boolean
    prodHydrationMismatchDetails?: boolean
    propsDestructure?: boolean | 'error'
    customElement?: boolean | Patterns
  }
}

export function optionsOf(config: Config): Options {
  return config.vue as Options
}

export function isProduction(config: Config): boolean {
  return optionsOf(config).isProduction ?? config.production
}

export function compilerOptionsOf(config: Config): Vue.CompilerOptions {
  const { template, compilerOptions: { customElements, ...compilerOptions } = {} } = optionsOf(config)
  if (customElements) compilerOptions.isCustomElement = (tag) => customElements.includes(tag)
  // Vue's own default follows NODE_ENV. A comment beside the root element makes a fragment in production.
  return { comments: !isProduction(config), ...template?.compilerOptions, ...compilerOptions }
}

/** The text keeps apart the styles of two apps on one page. In dev it would change with every edit. */
export function scopeIdOf(config: Config, id: string, code: string): string {
  const text = isProduction(config) ? code.replaceAll('\r', '') : ''
  return hashOf(portableId(config.root, id), text).slice(0, 8)
}

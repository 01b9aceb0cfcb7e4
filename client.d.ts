// Types for what Volt adds to an app's modules. Use them with `"types": ["volt/client"]` in tsconfig.json.
/* oxlint-disable typescript/no-explicit-any -- variables, exports and messages are the app's to narrow */

/** Declare your own variables by adding to this interface. */
interface ImportMetaEnv {
  readonly [name: string]: any
  readonly BASE_URL: string
  readonly MODE: string
  readonly DEV: boolean
  readonly PROD: boolean
  readonly SSR: boolean
}

interface VoltHotContext {
  /** Kept from one version of the module to the next. */
  readonly data: Record<string, any>
  accept(onUpdate?: (module: Record<string, any> | undefined) => void): void
  accept(dependency: string, onUpdate?: (module: Record<string, any> | undefined) => void): void
  accept(
    dependencies: readonly string[],
    onUpdate?: (modules: (Record<string, any> | undefined)[]) => void,
  ): void
  /** Like `accept`, but importers that use any other export run again too. */
  acceptExports(
    names: string | readonly string[],
    onUpdate?: (module: Record<string, any> | undefined) => void,
  ): void
  /** Runs before the module is replaced. */
  dispose(cleanUp: (data: Record<string, any>) => void): void
  /** Runs when nothing imports the module any more. */
  prune(cleanUp: (data: Record<string, any>) => void): void
  /** Hands an accepted update on to the importers. */
  invalidate(reason?: string): void
  on<Data = any>(event: string, listener: (data: Data) => void): void
  off<Data = any>(event: string, listener: (data: Data) => void): void
  send(event: string, data?: unknown): void
}

interface VoltGlobOptions {
  /** Imports the files with the module, not on demand. */
  eager?: boolean
  /** The one export to give. */
  import?: string
  query?: string | Record<string, string | number | boolean>
  /** The folder that patterns and keys start from. */
  base?: string
  /** Also matches dotfiles and `node_modules`. */
  exhaustive?: boolean
  caseSensitive?: boolean
}

interface ImportMeta {
  url: string
  readonly env: ImportMetaEnv
  /** Set only under `volt dev`. */
  readonly hot?: VoltHotContext
  glob<Module = unknown>(
    patterns: string | string[],
    options: VoltGlobOptions & { eager: true },
  ): Record<string, Module>
  glob<Module = unknown>(
    patterns: string | string[],
    options?: VoltGlobOptions,
  ): Record<string, () => Promise<Module>>
}

declare module 'volt:types/text' {
  const text: string
  export default text
}

declare module 'volt:types/classes' {
  const classes: { readonly [name: string]: string }
  export default classes
}

declare module 'volt:types/worker' {
  const start: new (options?: { name?: string }) => Worker
  export default start
}

declare module 'volt:types/shared-worker' {
  const start: new (options?: { name?: string }) => SharedWorker
  export default start
}

declare module '*.wasm?init' {
  export default function init(imports?: WebAssembly.Imports): Promise<WebAssembly.Instance>
}

declare module '*?worker' {
  export { default } from 'volt:types/worker'
}
declare module '*?worker&inline' {
  export { default } from 'volt:types/worker'
}
declare module '*?sharedworker' {
  export { default } from 'volt:types/shared-worker'
}
declare module '*?sharedworker&inline' {
  export { default } from 'volt:types/shared-worker'
}

declare module '*?raw' {
  export { default } from 'volt:types/text'
}
declare module '*?url' {
  export { default } from 'volt:types/text'
}
declare module '*?inline' {
  export { default } from 'volt:types/text'
}
declare module '*?no-inline' {
  export { default } from 'volt:types/text'
}
declare module '*?url&inline' {
  export { default } from 'volt:types/text'
}
declare module '*?url&no-inline' {
  export { default } from 'volt:types/text'
}
declare module '*?worker&url' {
  export { default } from 'volt:types/text'
}
declare module '*?sharedworker&url' {
  export { default } from 'volt:types/text'
}

// Of two patterns that match, TypeScript takes the first.
declare module '*.module.css' {
  export { default } from 'volt:types/classes'
}
declare module '*.module.pcss' {
  export { default } from 'volt:types/classes'
}
declare module '*.module.scss' {
  export { default } from 'volt:types/classes'
}
declare module '*.module.sass' {
  export { default } from 'volt:types/classes'
}
declare module '*.module.less' {
  export { default } from 'volt:types/classes'
}
declare module '*.css' {}
declare module '*.pcss' {}
declare module '*.scss' {}
declare module '*.sass' {}
declare module '*.less' {}

declare module '*.apng' {
  export { default } from 'volt:types/text'
}
declare module '*.avif' {
  export { default } from 'volt:types/text'
}
declare module '*.bmp' {
  export { default } from 'volt:types/text'
}
declare module '*.cur' {
  export { default } from 'volt:types/text'
}
declare module '*.gif' {
  export { default } from 'volt:types/text'
}
declare module '*.ico' {
  export { default } from 'volt:types/text'
}
declare module '*.jfif' {
  export { default } from 'volt:types/text'
}
declare module '*.jpeg' {
  export { default } from 'volt:types/text'
}
declare module '*.jpg' {
  export { default } from 'volt:types/text'
}
declare module '*.jxl' {
  export { default } from 'volt:types/text'
}
declare module '*.pjp' {
  export { default } from 'volt:types/text'
}
declare module '*.pjpeg' {
  export { default } from 'volt:types/text'
}
declare module '*.png' {
  export { default } from 'volt:types/text'
}
declare module '*.svg' {
  export { default } from 'volt:types/text'
}
declare module '*.tif' {
  export { default } from 'volt:types/text'
}
declare module '*.tiff' {
  export { default } from 'volt:types/text'
}
declare module '*.webp' {
  export { default } from 'volt:types/text'
}
declare module '*.aac' {
  export { default } from 'volt:types/text'
}
declare module '*.flac' {
  export { default } from 'volt:types/text'
}
declare module '*.m4a' {
  export { default } from 'volt:types/text'
}
declare module '*.mov' {
  export { default } from 'volt:types/text'
}
declare module '*.mp3' {
  export { default } from 'volt:types/text'
}
declare module '*.mp4' {
  export { default } from 'volt:types/text'
}
declare module '*.ogg' {
  export { default } from 'volt:types/text'
}
declare module '*.ogv' {
  export { default } from 'volt:types/text'
}
declare module '*.opus' {
  export { default } from 'volt:types/text'
}
declare module '*.vtt' {
  export { default } from 'volt:types/text'
}
declare module '*.wav' {
  export { default } from 'volt:types/text'
}
declare module '*.webm' {
  export { default } from 'volt:types/text'
}
declare module '*.eot' {
  export { default } from 'volt:types/text'
}
declare module '*.otf' {
  export { default } from 'volt:types/text'
}
declare module '*.ttf' {
  export { default } from 'volt:types/text'
}
declare module '*.woff' {
  export { default } from 'volt:types/text'
}
declare module '*.woff2' {
  export { default } from 'volt:types/text'
}
declare module '*.glb' {
  export { default } from 'volt:types/text'
}
declare module '*.pdf' {
  export { default } from 'volt:types/text'
}
declare module '*.txt' {
  export { default } from 'volt:types/text'
}
declare module '*.wasm' {
  export { default } from 'volt:types/text'
}
declare module '*.webmanifest' {
  export { default } from 'volt:types/text'
}

// For plain `tsc`. Vue's own checker and editor extension read the component itself.
declare module 'volt:types/vue' {
  // @ts-ignore A project need not have Vue.
  const component: import('vue').DefineComponent<any, any, any>
  export default component
}
declare module '*.vue' {
  export { default } from 'volt:types/vue'
}

// The parts of npm's libraries that Volt uses and that their published types lack.
declare module '@npmcli/config' {
  export default class Config {
    constructor(options: {
      definitions: unknown
      shorthands: unknown
      flatten: unknown
      npmPath: string
      execPath: string
      argv: string[]
      env: NodeJS.ProcessEnv
      cwd: string
    })
    readonly localPrefix: string
    readonly flat: Record<string, unknown>
    load(): Promise<void>
    validate(): boolean
    isDefault(key: string): boolean
    get(key: string): unknown
    set(key: string, value: unknown): void
  }
}

declare module '@npmcli/config/lib/definitions/index.js' {
  const settings: { definitions: unknown; shorthands: unknown; flatten: unknown }
  export default settings
}

declare module 'npm-pick-manifest' {
  export default function pickManifest(
    packument: unknown,
    range: string,
    options: object,
  ): { version: string }
}

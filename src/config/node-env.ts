// Configs, plugins and compilers read NODE_ENV. Volt sets it for them unless the user has.

/** What Volt last put there, to tell it from the user's own. */
let provided: string | undefined

export function usersNodeEnv(): string | undefined {
  const current = process.env.NODE_ENV
  return current && current !== provided ? current : undefined
}

/** Gives the value that now holds. */
export function provideNodeEnv(isProduction: boolean): string {
  return usersNodeEnv() ?? (process.env.NODE_ENV = provided = isProduction ? 'production' : 'development')
}

/** The real environment wins over `.env` files, which a value that Volt provided must not. */
export function withoutProvidedNodeEnv<Result>(read: () => Result): Result {
  if (provided === undefined || process.env.NODE_ENV !== provided) return read()
  delete process.env.NODE_ENV
  try {
    return read()
  } finally {
    process.env.NODE_ENV = provided
  }
}

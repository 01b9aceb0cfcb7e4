// What the code that Volt writes for workers and WebAssembly calls.

let starters: Map<string, string> | undefined

/** Browsers refuse a worker's script from another origin, but let a local script load it. */
export function startWorker<Started>(
  Constructor: new (url: string | URL, options?: WorkerOptions) => Started,
  url: string | URL,
  options?: WorkerOptions,
): Started {
  const script = new URL(url, location.href)
  const isInline = script.protocol === 'data:'
  if (!isInline && script.origin === location.origin) return new Constructor(url, options)

  const source = JSON.stringify(script.href)
  const loader =
    options?.type === 'module' ? `import ${source}` : `importScripts(self.__volt_worker_url__ = ${source})`
  // At a `data:` URL a worker would have no origin, and so no storage.
  const code = isInline ? decodeURIComponent(script.href.slice(script.href.indexOf(',') + 1)) : loader
  // Shared workers are told apart by their URL, so one script keeps one.
  starters ??= new Map()
  if (!starters.has(code))
    starters.set(code, URL.createObjectURL(new Blob([code], { type: 'text/javascript' })))
  return new Constructor(starters.get(code)!, options)
}

export async function initWasm(url: string, imports?: WebAssembly.Imports): Promise<WebAssembly.Instance> {
  const response = await fetch(url)
  if (!response.ok) throw new Error(`Cannot load ${url}: status ${response.status}`)
  // Streaming needs the right media type, which not every backend sends.
  const { instance } =
    response.headers.get('content-type') === 'application/wasm'
      ? await WebAssembly.instantiateStreaming(response, imports)
      : await WebAssembly.instantiate(await response.arrayBuffer(), imports)
  return instance
}

// A worker that was started without `type: 'module'` runs this, and so keeps `importScripts`.

/** The server declares it above this script. */
declare const __VOLT_ENTRY__: string

// The worker takes messages from the end of this script on, but its own listeners come only later.
const early: MessageEvent[] = []
const types = ['message', 'connect']

function hold(event: Event): void {
  event.stopImmediatePropagation()
  early.push(event as MessageEvent)
}

for (const type of types) addEventListener(type, hold)

// Behind a proxy the server may be wrong about its origin, so the one that this script came from counts first.
const own = new URL((self as { __volt_worker_url__?: string }).__volt_worker_url__ ?? location.href)
const entry = own.pathname.includes('/@volt/worker/')
  ? own.origin + new URL(__VOLT_ENTRY__).pathname
  : __VOLT_ENTRY__

import(/* @vite-ignore */ entry).then(() => {
  for (const type of types) removeEventListener(type, hold)
  for (const { type, data, ports, source } of early) {
    dispatchEvent(new MessageEvent(type, { data, ports: [...ports], source }))
  }
}, reportError)

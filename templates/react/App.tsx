import { useState } from 'react'

export function App() {
  const [count, setCount] = useState(0)
  return (
    <section className="__CARD__">
      <h1 className="__TITLE__">Volt + React</h1>
      <p>
        Edit <code>__SOURCE__/App.tsx</code> and save.
      </p>
      <button className="__BUTTON__" onClick={() => setCount(count + 1)}>
        Count: {count}
      </button>
    </section>
  )
}

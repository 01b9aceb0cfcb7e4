import { counter } from './counter'
import './style.css'

const app = document.getElementById('app')
if (app) {
  app.innerHTML = `
    <section class="__CARD__">
      <h1 class="__TITLE__">Volt</h1>
      <p>Edit <code>__SOURCE__/main.ts</code> and save.</p>
      <button class="__BUTTON__"></button>
    </section>
  `
  counter(app.querySelector('button')!)
}

import { counter } from './counter'
import './style.css'

const app = document.getElementById('app')
if (app) {
  app.innerHTML = `
    <section class="__CARD__">
      <h1 class="__TITLE__">Volt</h1>
      <p>Edit <code>__SOURCE__/main.ts</code> and save.</p>
      <button class="__BUTTON__" type="button"></button>
    </section>
  `
  counter(app.querySelector('button')!)
}

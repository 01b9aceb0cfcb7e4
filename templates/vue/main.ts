import { createApp } from 'vue'
import App from './App.vue'
import './style.css'

const app = document.getElementById('app')
if (app) createApp(App).mount(app)

// Shows: Save
import { createVuetify } from 'vuetify'
import { VBtn } from 'vuetify/components/VBtn'
import { VCard } from 'vuetify/components/VCard'
import { createApp, h } from 'vue'

createApp(() => h(VCard, () => h(VBtn, () => 'Save')))
  .use(createVuetify())
  .mount(document.body)

// Shows: Save
import { NButton, NInput } from 'naive-ui'
import { createApp, h } from 'vue'

createApp(() => [h(NInput), h(NButton, () => 'Save')]).mount(document.body)

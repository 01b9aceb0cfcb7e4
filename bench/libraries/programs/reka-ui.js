// Shows: Open
import { DialogRoot, DialogTrigger } from 'reka-ui'
import { createApp, h } from 'vue'

createApp(() => h(DialogRoot, () => h(DialogTrigger, () => 'Open'))).mount(document.body)

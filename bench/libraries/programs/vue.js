// Shows: Count 1
import { createApp, h, ref } from 'vue'

const count = ref(1)
createApp(() => h('p', `Count ${count.value}`)).mount(document.body)

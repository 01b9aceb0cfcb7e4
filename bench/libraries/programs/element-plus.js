// Shows: Save
import { ElButton, ElInput } from 'element-plus'
import { createApp, h } from 'vue'

createApp(() => [h(ElInput), h(ElButton, () => 'Save')]).mount(document.body)

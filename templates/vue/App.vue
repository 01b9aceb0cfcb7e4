<script setup lang="ts">
import { ref } from 'vue'

const count = ref(0)
</script>

<template>
  <section class="__CARD__">
    <h1 class="__TITLE__">Volt + Vue</h1>
    <p>Edit <code>__SOURCE__/App.vue</code> and save.</p>
    <button class="__BUTTON__" @click="count++">Count: {{ count }}</button>
  </section>
</template>

<script lang="ts">
  let count = $state(0)
</script>

<section class="__CARD__">
  <h1 class="__TITLE__">Volt + Svelte</h1>
  <p>Edit <code>__SOURCE__/App.svelte</code> and save.</p>
  <button class="__BUTTON__" onclick={() => count++}>Count: {count}</button>
</section>

<?xml version="1.0" encoding="UTF-8"?>
<recipe xmlns="urn:example:recipes" serves="4" xml:lang="en">
  <title>Red lentil soup</title>
  <ingredient name="onion" count="1"/>
  <ingredient name="butter" grams="20"/>
  <ingredient name="red lentils" grams="250"/>
  <ingredient name="stock" grams="1200"/>
  <ingredient name="lemon" count="1"/>
  <step>Soften the <use>onion</use> in the <use>butter</use> for <time minutes="8">eight minutes</time>.</step>
  <step>Add <use>red lentils</use> and <use>stock</use>, and simmer for <time minutes="25">twenty-five minutes</time>.</step>
  <!-- Lemon goes in last: acid keeps lentils from softening. -->
  <step>Blend, and sharpen with the <use>lemon</use>.</step>
</recipe>

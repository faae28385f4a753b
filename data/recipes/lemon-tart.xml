<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE recipe [<!ENTITY celsius "&#176;C">]>
<recipe xmlns="urn:example:recipes" serves="8" xml:lang="en">
  <title>Lemon tart</title>
  <ingredient name="pastry">
    <ingredient name="crumbs">
      <ingredient name="flour" grams="200"/>
      <ingredient name="butter" grams="100"/>
      <ingredient name="sugar" grams="50"/>
    </ingredient>
    <ingredient name="egg" count="1"/>
  </ingredient>
  <ingredient name="filling">
    <ingredient name="lemon" count="4"/>
    <ingredient name="egg" count="4"/>
    <ingredient name="sugar" grams="160"/>
    <ingredient name="cream" grams="150"/>
  </ingredient>
  <step>Rub the <use>crumbs</use> together, bind them with the <use>egg</use>, and chill for <time minutes="60">an hour</time>.</step>
  <step>Line a tin with the <use>pastry</use> and bake it blind at 190 &celsius; for <time minutes="20">twenty minutes</time>.</step>
  <step>Pour in the <use>filling</use> and bake at 140 &celsius; until just set, about <time minutes="30">half an hour</time>.</step>
</recipe>

<?xml version="1.0" encoding="UTF-8"?>
<recipe xmlns="urn:example:recipes" serves="4" xml:lang="en">
  <title>Pan flatbread</title>
  <ingredient name="dough">
    <ingredient name="flour" grams="300"/>
    <ingredient name="yoghurt" grams="250"/>
    <ingredient name="baking powder" grams="8"/>
    <ingredient name="salt" grams="5"/>
  </ingredient>
  <ingredient name="butter" grams="30"/>
  <step>Knead the <use>dough</use> until smooth, and rest it for <time minutes="20">twenty minutes</time>.</step>
  <step>Roll out eight rounds. Bake each in a dry, hot pan for <time minutes="2">two minutes</time> a side.</step>
  <step>Brush with melted <use>butter</use>.</step>
</recipe>

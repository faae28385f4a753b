<?xml version="1.0" encoding="UTF-8"?>
<testsuite name="cart" tests="2" failures="1">
  <testcase classname="CartTest" name="adds an item" time="0.02"/>
  <testcase classname="CartTest" name="rounds the total" time="0.31">
    <failure message="expected 9.99, got 10"><![CDATA[at Cart.total (cart.js:12)]]></failure>
  </testcase>
</testsuite>

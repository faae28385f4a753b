<?xml version="1.1" encoding="UTF-8"?>
<testsuites>
  <testsuite name="login" tests="2" errors="1">
    <testcase classname="LoginTest" name="locks the account" time="5.00">
      <error message="timed out">&#x1B;[31mno answer in 5 s&#x1B;[0m</error>
    </testcase>
    <testcase classname="LoginTest" name="remembers the user" time="0"><skipped/></testcase>
  </testsuite>
</testsuites>

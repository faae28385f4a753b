<mediawiki xmlns="http://www.mediawiki.org/xml/export-0.11/" version="0.11" xml:lang="en">
  <siteinfo><sitename>Sample Wiki</sitename></siteinfo>
  <page>
    <title>Oak</title><ns>0</ns><id>1</id>
    <revision>
      <id>11</id><timestamp>2024-03-01T10:00:00Z</timestamp>
      <text xml:space="preserve">The '''oak''' is a [[tree]] that bears [[acorn|acorns]].&lt;ref&gt;A field guide&lt;/ref&gt;</text>
    </revision>
  </page>
  <page>
    <title>Quercus</title><ns>0</ns><id>2</id><redirect title="Oak"/>
    <revision>
      <id>12</id><timestamp>2024-03-02T10:00:00Z</timestamp>
      <text xml:space="preserve">#REDIRECT [[Oak]]</text>
    </revision>
  </page>
  <page>
    <title>Talk:Oak</title><ns>1</ns><id>3</id>
    <revision>
      <id>13</id><timestamp>2024-03-03T10:00:00Z</timestamp>
      <text xml:space="preserve">Is it a [[shrub]]?</text>
    </revision>
  </page>
  <page>
    <title>Elm</title><ns>0</ns><id>4</id>
    <revision>
      <id>14</id><timestamp>2024-04-09T10:00:00Z</timestamp>
      <text xml:space="preserve">The '''elm''' is a [[tree]].</text>
    </revision>
  </page>
</mediawiki>

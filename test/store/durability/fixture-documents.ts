/** What the fixture store holds: every kind of node, a shared segment, and a document of several segments. */

const rows = Array.from({ length: 400 }, (_, n) => `\n  <row id="r${n}" tier="${n % 3}">${(n * 37) % 101}.5</row>`);

export const FIXTURE_DOCUMENTS: ReadonlyMap<string, string> = new Map([
  ['empty.xml', '<empty/>'],
  [
    'notes/mixed.xml',
    '<?page size="a5"?><note xmlns="urn:example:notes" xmlns:x="urn:example:extra" x:lang="de" draft="&quot;no&quot;">' +
      'Grüße, <x:em>木 🌳</x:em> &amp; more<!-- aside --><plain xmlns="">1 &lt; 2</plain></note>',
  ],
  ['table.xml', `<table>${rows.join('')}\n</table>`],
]);

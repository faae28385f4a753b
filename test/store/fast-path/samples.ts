/** Small well-formed documents that use all that the fast path takes, and the splinters with which tests break them. */

export const SAMPLES: Record<string, string> = {
  records: `<list><row id="1" n='-2.50'><name>Ash &amp; oak</name><size> 12 </size></row>
  <row id="2"><name>Elm</name><size>1234567890123456789.5</size><gone/></row ><row\tid = "3"\n/></list>`,

  'mixed content': `<?xml version="1.0"?>\n<!-- a - b --><?style  href="x"?? ?>
<p>One <b>two</b>]] &gt; ]<![CDATA[<i>&]]]]><![CDATA[>]]>&#65;&#xe9;&#x6F22;&#0127795;<!----><?e?><![CDATA[]]></p>
<!--end--> `,

  namespaces: `<r xmlns="urn:r" xmlns:p="urn:p" xmlns:q='urn:q' xml:lang="en"><p:a p:k="1" q:k="2" k="3"/>
<a xmlns="" xmlns:p="urn:q"><p:a p:k="4"/><q:a xmlns:xml="http://www.w3.org/XML/1998/namespace"/></a><p:a/><a/></r>`,

  whitespace: `<?xml version='1.0' encoding='utf-8' ?>\r\n<a k="1\r\n2\t3&#9;&#13;&#10;" j='"]]>'>\r\n <b xml:space="preserve"> <c>\r</c>
<d xml:space="default"> &#32;</d></b>\r\r\n<!--\r\n--><?p\r\nq\rr?><![CDATA[ \r\n]]>\r\n</a\r\n>\r\n`,

  'other scripts': `\ufeff<книга язык="ру" 漢·字="値"><é-1.x>Ünï \ufffd \u0085\u2028 ，</é-1.x><𐐷 𐐷:x="🌳" xmlns:𐐷="é">🌳</𐐷><?цель é?></книга>`,

  'a DTD': `<!--a--><!DOCTYPE r [
<!ENTITY t "té&u;"><!ENTITY u "&#38;#60;&amp;&#38;#10; ]]"><!ENTITY none ""><!ENTITY s " ">
<!ATTLIST a xmlns:d CDATA "urn:d" id ID #IMPLIED y (u|v) 'u' d:z NMTOKENS " 1  2 " xml:space CDATA "preserve">
]><?b?><r k="&t;&none;"> <a id=" i &#32;&s;j " y=" v"> <d:e/>&t;></a>&s;<a d:z="">&none;</a></r>`,

  'includes that stay': `<r xmlns:xi="http://www.w3.org/2001/XInclude"><a/><xi:include href="a"><xi:fallback>x</xi:fallback></xi:include></r>`,
  'XML 1.1': `<?xml version="1.1"?><r k="\u2028">a\x85b<a/>\r\x85&#x85;</r>`,
  'odd names': `<xmlns __proto__="1" constructor="2" xmlnsx="3"><twigdb-wrapper/><script>a</script><_-._/><?xml-x?></xmlns>`,
};

/** The fast path declines the chunks that refer to `m` or `n`, and takes the others. */
export const PARTLY_DECLINED = `<?xml version="1.0" standalone="yes"?><!DOCTYPE r [<!ENTITY t "t"><!ENTITY m "<b k='&t;'>&t;</b>">
<!ENTITY n "a\nb"><!ENTITY self "&self;"><!ENTITY file SYSTEM "f.xml"><!ATTLIST b xmlns CDATA "urn:b">]>
<r xmlns:p="u"><a>x<new/>&m;y</a><p:a>&t;<b/></p:a><a k="&n;">&n;<c/></a><b>&t;</b></r>`;

export const SPLINTERS = [
  ...'<<>>&;%"\'[]/=?!-#:.xX019aA_ \t\n\r\0\x01\x0b\x1f\x7f\x85\xa0·×é\u0300\u037e\u2028\u3000\ufeff\ufffd\ufffe\uffff𐐷\u{f0000}',
  ...['<!--', '-->', '--', '<![CDATA[', ']]>', ']]', '<?', '?>', '<?xml ', '<?XmL?>', '<?p:q?>', '<?p ?>', '\r\n'],
  ...[
    '<a>',
    '</a>',
    '</r>',
    '<r/>',
    '<a/>',
    '/>',
    '</',
    '<p:a/>',
    '<xml:a/>',
    '<xmlns:a/>',
    '<!DOCTYPE r>',
    '<!DOCTYPE r [',
  ],
  ...[
    '&t;',
    '&u;',
    '&m;',
    '&n;',
    '&s;',
    '&none;',
    '&self;',
    '&file;',
    '&lt;',
    '&quot;',
    '&apos;',
    '&AMP;',
    '&nbsp;',
    '&;',
  ],
  ...[
    '&#0;',
    '&#9;',
    '&#13;',
    '&#32;',
    '&#x;',
    '&#X41;',
    '&#xD83C;',
    '&#xFFFE;',
    '&#x10FFFF;',
    '&#x110000;',
    '&#4294967361;',
  ],
  ...[
    ' k="1"',
    " k=''",
    ' p:k="1"',
    ' q:k="1"',
    ' id=" a  b "',
    ' xmlns=""',
    ' xmlns:p=""',
    ' xmlns:p="urn:q"',
    ' xmlns:q="urn:p"',
  ],
  ...[
    ' xmlns:xml="u"',
    ' xmlns:xmlns="u"',
    ' xmlns="http://www.w3.org/XML/1998/namespace"',
    ' xmlns:d="http://www.w3.org/2000/xmlns/"',
  ],
  ...[
    ' xml:space="preserve"',
    ' xml:space="default"',
    ' xml:space=" preserve"',
    ' standalone="yes"',
    'sixteen bytes...',
  ],
]
  .map((text) => Buffer.from(text))
  .concat(['80', 'c0af', 'e2', 'eda080', 'efbf', 'f4908080', 'ff'].map((hex) => Buffer.from(hex, 'hex')));

/** One for each check of the fast path. Random edits seldom make those that need two things at once. */
export const DEFECTS = [
  ...['<a></b>', '<ab></a>', '<a></ab>', '<p:a xmlns:p="u" xmlns:q="u"></q:a>', '<a>', '<a/><a/>', '<a/>x', 'x<a/>'],
  ...['<a k="1"j="2"/>', '<a k/>', '<a k=1/>', '<a k="<"/>', '<a k="&"/>', '<a/ >', '<a k="1" k="2"/>'],
  ...['<a xmlns:p="u" xmlns:q="u" p:k="1" q:k="2"/>', '<a xmlns:p="u" xmlns:p="u"/>', '<a:b:c xmlns:a="u"/>'],
  '<!DOCTYPE a [<!ATTLIST a p:k CDATA "1">]><a xmlns:p="u" xmlns:q="u" q:k="2"/>',
  '<!DOCTYPE a [<!ATTLIST a p:k CDATA "1">]><a/>',
  ...['<p:a/>', '<a p:k="1"/>', '<a><b xmlns:p="u"/><p:c/></a>', '<a xmlns:p=""/>', '<xmlns:a/>'],
  ...['<a xmlns:xml="u"/>', '<a xmlns:p="http://www.w3.org/XML/1998/namespace"/>', '<a xmlns:xmlns="u"/>'],
  '<a xmlns="http://www.w3.org/2000/xmlns/"/>',
  ...['<a>]]></a>', '<a><![CDATA[</a>', '<a><![cdata[]]></a>', '<![CDATA[]]><a/>', '<a/>&#32;'],
  ...['<a><!-- -- --></a>', '<a><!-- ---></a>', '<a><?XML ?></a>', '<a><?p:q ?></a>', '<a><?p?x?></a>'],
  ...['<a>&e;</a>', '<a>&#0;</a>', '<a>&#xD800;</a>', '<a>&#xFFFE;</a>', '<a>&#x110000;</a>', '<a>&#X41;</a>'],
  ...['<a>&#4294967361;</a>', '<a>&#6A;</a>', '<a>\x01</a>', '<a>\uffff</a>', '<a><!--\x0c--></a>'],
  '<!DOCTYPE a [<!ENTITY e "&e;">]><a>&e;</a>',
  '<!DOCTYPE a [<!ENTITY e "&#60;">]><a k="&e;"/>',
  '<!DOCTYPE a [<!ENTITY e "]]>">]><a>&e;</a>',
];

import { Readable } from 'node:stream';
import { describe, expect, it } from 'vitest';
import { inTrees, named, whole } from './recorder.js';

const PROLOG = '\ufeff<?xml version="1.0" encoding="utf-8"?>\n<!DOCTYPE a [<!ENTITY e "<v/>">]>\n';

describe('repair', () => {
  it.each([
    [
      '<!DOCTYPE a [\n<!ATTLIST a k CDATA "1"\n<!ELEMENT b (c>\n<!ENTITY e "kept">]><a>&e;</a>',
      '<a> @k=1 "kept" </>',
      ['malformed-dtd 2 at 3:1'],
    ],
    ['<!DOCTYPE a [<!ATTLIST a k CDATA "1>]><a/>', '<a> </>', ['malformed-dtd 1 at 1:34']],
    ['<!DOCTYPE a PUBLIC "only-one"><a/>', '<a> </>', ['malformed-dtd 1 at 1:30']],
    ['<a k="&#xD83C;&#xDF33;">&#55356;&#57139;</a>', '<a> @k=🌳 "🌳" </>', ['surrogate-pair 2 at 1:7']],
    ['<a k="\x01">1\x0c2&#27;&#xD800;<b>\0</b></a>\x1a', '<a> @k= "12" <b> </> </>', ['control-character 6 at 1:7']],
    ['<a><!--1-\x01-2--></a>', '<a> <!--1- -2--> </>', ['control-character 1 at 1:10']],
    ['<a k="&eacute;">\n&nbsp;<b/></a>', '<a> @k=é "\n\xa0" <b> </> </>', ['html-entity 2 at 1:7']],
    [
      '<a k="?x=1&y=2">R&D & &co; &amp;<![CDATA[&]]><b/></a>',
      '<a> @k=?x=1&y=2 "R&D & &co; &&" <b> </> </>',
      ['bare-ampersand 4 at 1:11'],
    ],
    ['<!DOCTYPE a [<!ENTITY e "&#38;">]><a>&e;<b/>&e;</a>', '<a> "&" <b> </> "&" </>', ['bare-ampersand 2 at 1:38']],
    ['<a/>\n<b>1</b><c/>', '<a> </> <b> "1" </> <c> </>', ['several-roots 2 at 2:1']],
    [
      `${PROLOG}<a>&e;</a>\n${PROLOG}<a>&e;</a>`,
      '<a> <v> </> </> <a> <v> </> </>',
      ['further-prolog 2 at 4:2', 'several-roots 1 at 6:1'],
    ],
    [
      '<!DOCTYPE a SYSTEM "gone.dtd"><a k="&lsqb;">&Afr;<b/>&agr;&EEacgr;&b.pi;&nvlt;</a>',
      '<a> @k=[ "𝔄" <b> </> "αΉπ<\u20d2" </>',
      ['html-entity 6 at 1:37'],
    ],
    [
      '<a>\n<p:b xsi:nil="1" xsi:type="t"><p:c/></p:b><p:d xmlns:p="u"/></a>',
      '<a> "\n" <{urn:undeclared:p}p:b> xmlns:p=urn:undeclared:p xmlns:xsi=XSI @{XSI}xsi:nil=1 @{XSI}xsi:type=t '.replaceAll(
        'XSI',
        'http://www.w3.org/2001/XMLSchema-instance',
      ) + '<{urn:undeclared:p}p:c> </> </> <{u}p:d> xmlns:p=u </> </>',
      ['undeclared-prefix 2 at 2:1'],
    ],
    [
      '<!--a--b--><a><!-- --x <b> ---><!-----><!--ok--></a>',
      '<!--a- -b--> <a> <!-- - -x <b> - --> <!--- --> <!--ok--> </>',
      ['comment-hyphens 3 at 1:6'],
    ],
    [
      'Notice: 1 < 2 & é\n<?xml version="1.0"?>x<!DOCTYPE a [<!ENTITY e "v">]><a>&e;</a>',
      '<a> "v" </>',
      ['outside-text 2 at 1:1'],
    ],
    ['<!DOCTYPE a SYSTEM "x"><a/>\ntook &t; s<!--c-->&am', '<a> </> <!--c-->', ['outside-text 2 at 2:1']],
    ['<a/>and<b k="&lt;">1</b>end', '<a> </> <b> @k=< "1" </>', ['outside-text 2 at 1:5', 'several-roots 1 at 1:8']],
    [
      'A <b>warning</b>\n<?xml version="1.0"?><a/>',
      '<b> "warning" </> <a> </>',
      ['outside-text 1 at 1:1', 'further-prolog 1 at 2:1', 'several-roots 1 at 2:22'],
    ],
    [
      'HTTP/1.1 200 OK\r\nLink: <http://x/>\r\nFrom: <a.b@x>\r\n\r\n<a><b/><c/></a>',
      '<a> <b> </> <c> </> </>',
      ['outside-text 1 at 1:1'],
    ],
    ['<!DOCTYPE a><!DOCTYPE a><a/>', '<a> </>', ['further-prolog 1 at 1:13']],
    ['<a><b>half a wo', '<a> <b> "half a wo" </> </>', ['truncated 1 at 1:16']],
    ['<a>1<b k="v', '<a> "1" </>', ['truncated 1 at 1:12']],
    ['<a>1&am', '<a> "1" </>', ['truncated 1 at 1:8']],
    ['<r><a><!-- x</a><b/></r>', '<r> <a> </> </>', ['unclosed-section 1 at 1:7', 'truncated 1 at 1:25']],
    ['<a/><!-- end', '<a> </>', ['truncated 1 at 1:13']],
  ])('%j', async (xml, events, repairs) => {
    expect(whole(xml).error?.message).toContain('--repair');
    const outcome = whole(xml, { repair: true });
    expect(outcome.events).toBe(events);
    expect(outcome.repairs!.map(({ kind, count, line, column }) => `${kind} ${count} at ${line}:${column}`)).toEqual(
      repairs,
    );
    expect(await inTrees(named(xml), { repair: true, chunkSize: 1 })).toEqual(outcome);
  });

  it('closes a document that is cut off at any byte after its root tag', async () => {
    const bytes = Buffer.from('<a><b k="é&amp;" 𐐷="1">🌳&#233;<![CDATA[x]]><!--c--><?p q?></b ><c/></a>');
    for (let length = 3; length < bytes.length; length++) {
      const cut = bytes.subarray(0, length);
      expect(whole(cut).error?.message, String(cut)).toContain('--repair');
      const outcome = whole(cut, { repair: true });
      expect(outcome, String(cut)).toMatchObject({
        events: expect.stringMatching(/<\/>$/),
        repairs: [{ kind: 'truncated' }],
      });
      expect(await inTrees(named(cut), { repair: true, chunkSize: 1 })).toEqual(outcome);
    }
  });

  it('knows an address in a header wherever a read ends', async () => {
    const bytes = Buffer.from(`${'x'.repeat(5000)} <${'m'.repeat(64)}://x/>\n<a/>`);
    const content = Readable.from(Array.from(bytes, (byte) => Buffer.of(byte)));
    expect((await inTrees(named(content), { repair: true })).events).toBe('<a> </>');
  });

  it('does not guess', () => {
    const refusal = (xml: string | Buffer) => whole(xml, { repair: true }).error?.message;
    expect(refusal('<a k="<!DOCTYPE a>"/>')).toContain('cannot hold <');
    expect(refusal('<!DOCTYPE a SYSTEM "a" [<!ENTITY e "\x01">]><a k="&e;"/>')).toContain('&e; is not declared');
    expect(refusal('<a><b></a>')).toContain('does not match');
    expect(refusal('<!DOCTYPE a SYSTEM "gone.dtd"><a>&own;</a>')).toContain('gone.dtd');
    const latin = '<?xml version="1.0" encoding="ISO-8859-1"?><a/>';
    expect(refusal(Buffer.from(`${latin}<?xml version="1.0" encoding="UTF-8"?><a>é</a>`))).toContain('declares UTF-8');
  });
});

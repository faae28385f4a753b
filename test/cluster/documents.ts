/** Inputs for loads in ranges. */
import type { Random } from '../store/durability/scenario.js';

/** Much of it is what a scan from the middle would take for tags. */
export function trickyDocument(random: Random, pieces: number): string {
  const bait = (): string => '<x a="1"></y> <z/>\n'.repeat(1 + random(40));
  const open: string[] = [];
  const makers = [
    () => `<!--${bait()}-->`,
    () => `<![CDATA[${bait()}]]>`,
    () => `<?pi ${bait()}?>`,
    () => `<p:leaf id="${random(1000)}" note="${'a > b, '.repeat(random(60))}"\r\n/>`,
    () => `text é ${random(100)} &who; &#x1F600;\r\n`,
    () => `<price>${random(1000) / 7}</price>`,
    () => `<${open[open.push(`level${random(3)}`) - 1]} xmlns:q="urn:q${random(2)}" q:n="${random(9)}">`,
    () => (open.length > 0 ? `</${open.pop()}>` : ''),
    () => (open.length > 4 ? `</${open.pop()}>` : ''),
  ];
  const body = Array.from({ length: pieces }, () => makers[random(makers.length)]()).join('');
  const ends = open.toReversed().map((name) => `</${name}>`);
  const prolog = '<!DOCTYPE r [<!ENTITY who "<b>them</b>"><!ATTLIST price unit CDATA "EUR">]>\n<!-- <first> -->';
  return `${prolog}<r xmlns:p="urn:p">${body}${ends.join('')}</r><!-- <last> -->\n`;
}

/** A regular document of any size, and queries on it that are cut into parts. */

export function ledger(rows: number): string {
  const row = (id: number): string =>
    `<row id="r${id}" kind="k${id % 7}"><price>${((id * 7919) % 1000) / 7}</price><note>note ${(id * 104729) % 99991} of the ledger</note></row>\n`;
  return `<ledger>${Array.from({ length: rows }, (_, id) => row(id)).join('')}</ledger>`;
}

export const CUT_QUERIES = [
  'count(//row[contains(note, "77")])',
  'sum(//row/(price * 1.1))',
  '//row[price > 140]',
  'count(//row[following-sibling::row[1]/price > price][preceding-sibling::row[1]/@kind = "k1"])',
  'count(//price[ancestor::row/@kind = "k2"][following::price[1] > 100][preceding::note[1] != ""])',
  'for $r in //row group by $k := $r/@kind return concat($k, " ", sum($r/price))',
  '(for $r in //row order by string($r/note) descending return $r/@id/string())[position() <= 20]',
  'count(distinct-values(//note))',
  'for $r in //row where $r/price < 1 return <cheap>{ $r/@id }</cheap>',
];

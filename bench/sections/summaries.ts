/** The summary itself, as in sections 5.1 to 5.3 of the paper on path summaries: size, relevant paths and fan-in. */
import { bytesOf } from '../inputs/inputs.js';
import { code, factor, figure, table } from '../report/format.js';
import { rightAnswers } from '../report/targets.js';
import type { Bench, Report } from './section.js';

const SERIALISATIONS = ['XML, direct', 'XML, pre-computed', 'Binary, direct', 'Binary, pre-computed'];
const XMARK_PATTERNS = ['/site/people/person[/@id]/name', '//item[/description//keyword][//mail/from]/name'];
const TREEBANK_PATTERNS = ['//np//noun', '//absent', '//np', '//CL[/S][/ADV]//pp', '//np/pp/np/pp/np', '//*//*'];

/** Elements, and paths of elements and attributes, as published with the documents. */
const COUNTS: Record<string, readonly [number, number]> = {
  'xmark-1': [1_666_315, 548],
  'xmark-0.1': [167_865, 536],
  shakespeare: [179_618, 57],
  treebank: [94_635, 19_841],
  kanjidic: [421_070, 37],
};

export function summaries({ inputs, twigdb }: Bench): Report {
  const documents = [
    { input: inputs.xmark('1'), patterns: XMARK_PATTERNS },
    { input: inputs.treebank(), patterns: TREEBANK_PATTERNS },
    { input: inputs.shakespeare(), patterns: ['//SPEECH[/SPEAKER]/LINE'] },
    { input: inputs.kanjidic(), patterns: ['//character[//meaning]/literal'] },
  ];
  const measured = documents.map(({ input, patterns }) => ({
    name: input.name,
    inputBytes: bytesOf(input.file),
    ...twigdb.summary(input, patterns),
  }));
  const sizes = measured.map(({ name, inputBytes, serialisations }) => [
    name,
    ...[inputBytes, ...serialisations.map(({ bytes }) => bytes)].map((bytes) => figure(bytes / 1000)),
  ]);
  const times = measured.map(({ name, patterns, serialisations }) => [
    `${name}: ${code(patterns[0].text)}`,
    ...serialisations.map(({ ms }) => figure(ms)),
  ]);
  const stacks = measured.flatMap(({ name, patterns }) =>
    patterns.map(({ text, ms, entries, pairs }) => [
      `${name}: ${code(text)}`,
      ...[ms, entries, pairs].map((value) => figure(value)),
      factor(pairs, entries),
    ]),
  );
  const fanIns = measured.map(({ name, elements, paths, fanIn }) => [
    name,
    ...[elements, paths, fanIn.names, fanIn.most, fanIn.weighted].map((value) => figure(value)),
  ]);
  return {
    blocks: [
      table(['Size, KB', 'Input', ...SERIALISATIONS], sizes),
      table(['Decoding, then relevant paths, ms', ...SERIALISATIONS], times),
      table(['Relevant paths in a decoded summary', 'Time, ms', 'Stack entries', 'Pairs', 'Pairs ÷ entries'], stacks),
      table(['Fan-in', 'Elements', 'Paths', 'Names', 'Highest', 'Weighted by nodes'], fanIns),
    ],
    targets: [
      rightAnswers(
        measured.map(({ name, elements, paths }) => [name, elements === COUNTS[name][0] && paths === COUNTS[name][1]]),
      ),
    ],
    figures: measured,
  };
}

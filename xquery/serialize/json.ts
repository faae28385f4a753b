/** The JSON output method of `fn:serialize` (Serialization 3.1, section 9). A node becomes a string of XML. */
import { TwigError } from '../../errors.js';
import { XArray } from '../model/array.js';
import { XFunction } from '../model/function.js';
import { Atomic, stringOf, type Sequence } from '../model/item.js';
import { checkStringLength } from '../model/limits.js';
import { XNode } from '../model/node.js';
import { XS_BOOLEAN } from '../types/atomic-type.js';
import { quoted } from '../types/lexical.js';
import { serializeSequence } from './sequence.js';

export interface JsonOptions {
  readonly indent: boolean;
  readonly allowDuplicateNames: boolean;
}

const jsonString = (text: string): string => JSON.stringify(text).replaceAll('/', '\\/');

/** Text to write, or a value with the line break that stands before its closing bracket. */
type Step = string | { readonly value: Sequence; readonly lineBreak: string };

export function serializeJson(sequence: Sequence, options: JsonOptions): string {
  const pending: Step[] = [{ value: sequence, lineBreak: options.indent ? '\n' : '' }];
  let json = '';
  for (let step = pending.pop(); step !== undefined; step = pending.pop()) {
    if (typeof step === 'string') checkStringLength((json += step).length);
    else for (const next of expand(step.value, step.lineBreak, options).reverse()) pending.push(next);
  }
  return json;
}

function expand(value: Sequence, lineBreak: string, options: JsonOptions): Step[] {
  if (value.length === 0) return ['null'];
  if (value.length > 1) throw new TwigError('SERE0023', 'JSON has no sequences. Wrap the items in "array { }".');
  const [item] = value;
  if (item instanceof Atomic) return [atomicJson(item)];
  if (item instanceof XNode) return [jsonString(serializeSequence(value, { method: 'xml' }))];

  if (item instanceof XFunction) throw new TwigError('SERE0021', `JSON has no functions, such as ${item.label}.`);
  const names = new Set<string>();
  const label = (key: Atomic): string => {
    const name = stringOf(key);
    if (names.has(name) && !options.allowDuplicateNames) {
      throw new TwigError('SERE0022', `Two keys of the map are both written ${quoted(name)} in JSON.`);
    }
    names.add(name);
    return jsonString(name) + (lineBreak ? ': ' : ':');
  };
  const [open, close] = item instanceof XArray ? '[]' : '{}';
  const members =
    item instanceof XArray
      ? item.members().map((member) => ['', member] as const)
      : item.entries().map((entry) => [label(entry.key), entry.value] as const);
  if (members.length === 0) return [open + close];
  const inner = lineBreak && `${lineBreak}  `;
  const steps = members.flatMap(([name, member], i): Step[] => [
    (i > 0 ? ',' : open) + inner + name,
    { value: member, lineBreak: inner },
  ]);
  return [...steps, lineBreak + close];
}

function atomicJson(atomic: Atomic): string {
  const text = stringOf(atomic);
  if (typeof atomic.value === 'number' && !Number.isFinite(atomic.value)) {
    throw new TwigError('SERE0020', `JSON has no number ${text}. Convert it to a string first.`);
  }
  return atomic.type.numeric || atomic.type === XS_BOOLEAN ? text : jsonString(text);
}

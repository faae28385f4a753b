/** The entry to Serialization 3.1, for `fn:serialize` and for a query that declares its output. */
import type { Sequence } from '../model/item.js';
import { StringBuilder } from '../model/string-builder.js';
import { AdaptiveSerializer } from './adaptive.js';
import type { Write } from './characters.js';
import { JsonSerializer } from './json.js';
import type { SerializationParameters } from './parameters.js';
import { SequenceSerializer, type Serializer } from './sequence.js';

export function createSerializer(parameters: SerializationParameters, write: Write): Serializer {
  if (parameters.method === 'json') return new JsonSerializer(parameters, write);
  if (parameters.method === 'adaptive') return new AdaptiveSerializer(parameters, write);
  return new SequenceSerializer(parameters, write);
}

export function serializeToString(sequence: Sequence, parameters: SerializationParameters): string {
  const text = new StringBuilder();
  const serializer = createSerializer(parameters, (piece) => text.append(piece));
  for (const item of sequence) for (const steps = serializer.item(item); !steps.next().done;);
  serializer.end();
  return text.toString();
}

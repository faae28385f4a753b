/** The table of contents of the library, in the order of Functions and Operators 3.1. */
import { ARRAYS } from './collections/arrays.js';
import { MAPS } from './collections/maps.js';
import { LIST_CONSTRUCTORS } from './constructors.js';
import { DATES } from './dates/components.js';
import { FORMAT_DATE } from './dates/format-date.js';
import { PARSE_IETF_DATE } from './dates/parse-ietf-date.js';
import type { Library } from './definition.js';
import { DIAGNOSTICS } from './environment/diagnostics.js';
import { DYNAMIC_CONTEXT } from './environment/dynamic-context.js';
import { EXTERNAL } from './environment/external.js';
import { HIGHER_ORDER } from './higher-order/higher-order.js';
import { RANDOM_NUMBERS } from './higher-order/random-numbers.js';
import { JSON_TO_XML } from './json/json-to-xml.js';
import { PARSE_JSON } from './json/parse-json.js';
import { XML_TO_JSON } from './json/xml-to-json.js';
import { ACCESSORS } from './nodes/accessors.js';
import { DOCUMENTS } from './nodes/documents.js';
import { IDENTIFIERS } from './nodes/identifiers.js';
import { NODES } from './nodes/nodes.js';
import { QNAMES } from './nodes/qnames.js';
import { SERIALIZATION } from './nodes/serialization.js';
import { FORMAT_INTEGER } from './numbers/format-integer.js';
import { FORMAT_NUMBER } from './numbers/format-number.js';
import { MATH } from './numbers/math.js';
import { NUMERICS } from './numbers/numerics.js';
import { AGGREGATES } from './sequences/aggregates.js';
import { COMPARING } from './sequences/comparing.js';
import { SEQUENCES } from './sequences/sequences.js';
import { ANALYZE_STRING } from './strings/analyze-string.js';
import { REGULAR_EXPRESSIONS } from './strings/regular-expressions.js';
import { STRINGS } from './strings/strings.js';
import { SUBSTRING_MATCHING } from './strings/substring-matching.js';
import { URIS } from './strings/uris.js';

export const SECTIONS: readonly Library[] = [
  ACCESSORS,
  DIAGNOSTICS,
  NUMERICS,
  FORMAT_INTEGER,
  FORMAT_NUMBER,
  MATH,
  STRINGS,
  SUBSTRING_MATCHING,
  REGULAR_EXPRESSIONS,
  ANALYZE_STRING,
  URIS,
  DATES,
  FORMAT_DATE,
  PARSE_IETF_DATE,
  QNAMES,
  NODES,
  SEQUENCES,
  COMPARING,
  AGGREGATES,
  IDENTIFIERS,
  DOCUMENTS,
  EXTERNAL,
  SERIALIZATION,
  DYNAMIC_CONTEXT,
  HIGHER_ORDER,
  RANDOM_NUMBERS,
  MAPS,
  ARRAYS,
  PARSE_JSON,
  JSON_TO_XML,
  XML_TO_JSON,
  LIST_CONSTRUCTORS,
];

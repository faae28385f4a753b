/** The serialization parameters (Serialization 3.1, section 3), as plain data. */
export const OUTPUT_NAMESPACE = 'http://www.w3.org/2010/xslt-xquery-serialization';

/** What the `declare option output:…` of a query say, by local name. */
export type OutputDeclarations = Record<string, string>;

/** Ends the message of an error that XPath 1.0 would not raise. */
export const XPATH1_HINT =
  'XPath 1.0 allows this, by converting values and taking the first of several nodes: use --xpath1 for its rules.';

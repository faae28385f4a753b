/** The bytes of records that the store for one question holds in memory by default, before it moves to a temporary file. */
export const QUESTION_BUDGET = 128 * 2 ** 20;

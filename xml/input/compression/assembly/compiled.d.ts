/** The build makes compiled.js from index.ts. */
import type { Compiled } from '../../../compiled-module.js';

declare const compiled: Compiled;
export default compiled;

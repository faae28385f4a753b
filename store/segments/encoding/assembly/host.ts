/** The functions that JavaScript provides. The name of this file is the name under which they are imported. */
import { Name } from './names';

/** It throws. */
export declare function tooManyPaths(): void;
/** The number in these bytes, which has too many digits for a simple conversion. */
export declare function longNumber(start: usize, end: usize): f64;
/** Answers by calling `defineEntity`, or by not calling it if the entity needs the other parser. */
export declare function lookUpEntity(name: Name): void;
/** Answers by calling `addRule` for each attribute of the element that the DTD changes. */
export declare function lookUpRules(element: Name): void;

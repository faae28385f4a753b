/** The functions that JavaScript provides. The name of this file is the name under which they are imported. */

/** Views of the memory must be made anew. */
export declare function memoryGrew(): void;
/** It throws. */
export declare function outOfMemory(): void;
/** The offset after the DOCTYPE that starts at this offset of the cut scan's window, or -1. */
export declare function doctypeEnd(start: i32): i32;

import { setFlagsFromString } from 'node:v8';

/** For a process that may run long. */
export function tuneGarbageCollection(): void {
  // A result's array would come to be allocated among the long-lived objects, and keep its rows until a full collection.
  setFlagsFromString('--no-allocation-site-pretenuring');
  // With memory to spare, V8 lets the heap grow to four times what is in use.
  setFlagsFromString('--heap-growing-percent=50');
}

declare module 'fs-native-extensions' {
  /** Locks the whole file, which must be open for writing. False if another holds it. */
  export function tryLock(descriptor: number): boolean;
}

/** Hears of each file that is opened for reading. */
export type InputListener = (path: string) => void;

const listeners = new Set<InputListener>();

/** Tells of a file that is about to be read. Every reader calls it, on the main thread. */
export function noteInput(path: string): void {
  for (const listener of listeners) listener(path);
}

/** Lets `listener` hear of each file that is read, until the returned function is called. */
export function listenForInputs(listener: InputListener): () => void {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

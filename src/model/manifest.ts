function copyValue(value: unknown, copies: Map<unknown, unknown>): unknown {
  const kind = Object.prototype.toString.call(value).slice(8, -1);
  if (kind === 'Date') return new Date(value as Date);
  const hasOwnJson = typeof (value as { toJSON?: unknown } | undefined)?.toJSON === 'function';
  if ((kind !== 'Object' && kind !== 'Array') || hasOwnJson) return value;
  if (copies.has(value)) return copies.get(value);
  const copy = (kind === 'Array' ? [] : {}) as object;
  copies.set(value, copy);
  for (const [name, inner] of Object.entries(value as object)) {
    // Not an assignment, since a note may be named __proto__.
    const property = { value: copyValue(inner, copies), enumerable: true, writable: true, configurable: true };
    Object.defineProperty(copy, name, property);
  }
  return copy;
}

/** A manifest that shares no list, object or date with the given one. What JSON cannot hold is left for `toDisk` to refuse. */
export function copyManifest(manifest: Record<string, unknown>): Record<string, unknown> {
  return copyValue({ ...manifest }, new Map()) as Record<string, unknown>;
}

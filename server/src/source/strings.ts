/** An equal string that is no slice of another. V8 keeps a whole file's text alive for as long as one slice of it is. */
export function detached(text: string): string {
  return ` ${text}`.slice(1);
}

/** `compute`, with its latest answers kept. They are shared, so nobody may change them. */
export function remembering<T>(compute: (text: string) => T, limit = 2000): (text: string) => T {
  const known = new Map<string, T>();
  return (text) => {
    let value = known.get(text);
    if (value !== undefined || known.has(text)) return value as T;
    if (known.size >= limit) known.clear();
    const key = detached(text);
    known.set(key, (value = compute(key)));
    return value;
  };
}

/** The one copy of a name that V8 keeps for keys. Such copies compare and hash by their address. */
export const interned = remembering((name) => Object.keys({ [name]: true })[0] ?? name, 50_000);

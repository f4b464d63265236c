/** Tests a tag against several of its union's members. One that the union lacks does not compile. */
export function isOneOf<T extends string | undefined, const U extends T>(tag: T, ...members: readonly U[]): tag is U {
  return (members as readonly T[]).includes(tag);
}

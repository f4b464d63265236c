/** Tarjan's strongly connected components, each after all that it leads to. It keeps its own stack, since chains can be long. */
export function components<Item>(items: readonly Item[], next: (item: Item) => readonly Item[]): Item[][] {
  const found: Item[][] = [];
  const open: Item[] = [];
  /** The position in `open` at which an item was first met; infinite once its component is found. */
  const positions = new Map<Item, number>();
  const path: { readonly item: Item; readonly rest: Item[]; lowest: number }[] = [];
  const enter = (item: Item): void => {
    positions.set(item, open.length);
    path.push({ item, rest: [...next(item)], lowest: open.push(item) - 1 });
  };
  for (const start of items) {
    if (!positions.has(start)) enter(start);
    for (let top = path.at(-1); top; top = path.at(-1)) {
      const target = top.rest.pop();
      if (target !== undefined) {
        if (positions.has(target)) top.lowest = Math.min(top.lowest, positions.get(target) ?? Infinity);
        else enter(target);
        continue;
      }
      path.pop();
      const caller = path.at(-1);
      if (top.lowest === positions.get(top.item)) {
        const members = open.splice(top.lowest);
        for (const member of members) positions.set(member, Infinity);
        found.push(members);
      } else if (caller) caller.lowest = Math.min(caller.lowest, top.lowest);
    }
  }
  return found;
}

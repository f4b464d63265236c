import { HOLE } from "../frontends/ir";

/** Whether a text, of which some parts are only known at run time, can turn out to be `name`. */
export function mayBeNamed(text: string, name: string): boolean {
  const [first = "", ...rest] = text.split(HOLE);
  const last = rest.pop();
  if (last === undefined) return first === name;
  let at = name.startsWith(first) ? first.length : -1;
  for (const part of rest) {
    const found = at < 0 ? -1 : name.indexOf(part, at);
    at = found < 0 ? -1 : found + part.length;
  }
  return at >= 0 && name.slice(at).endsWith(last);
}

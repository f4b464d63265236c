const MARK = String.raw`(?:#|//|--|/\*)[ \t]*sparkvet:[ \t]*size`;
const WELL_FORMED = new RegExp(
  String.raw`${MARK}[ \t]*[:= \t][ \t]*(\d+(?:\.\d+)?[ \t]*(?:[kmgtp]i?)?b)(?!\w)(?:[ \t]+for[ \t]+${"`([^`\\r\\n]+)`"})?`,
  "gi",
);

/** Each comment that sets out to give a size, up to the end of its line. */
export const SIZE_COMMENTS = new RegExp(`${MARK}.*`, "gi");

/** Each `sparkvet: size 50GB` comment in `text`, with the table that it names, if any. A colon or `=` can follow `size`. */
export function writtenSizes(text: string): { readonly size: string; readonly table?: string }[] {
  return Array.from(text.matchAll(WELL_FORMED), ([, size = "", table]) => ({ size, table }));
}

/** A table's name as a comment holds it: nothing in it can end the comment, its quotes, or a string around it. */
export function nameInComment(table: string): string {
  return table.replace(/[^\p{L}\p{N}_{}./:=*@ -]/gu, "").replaceAll("*/", "");
}

import { readFileSync } from "node:fs";
import type { Plugin } from "esbuild";
import ts from "typescript";

/** `{ ...a, b }` as `Object.assign({}, a, { b })`. Undefined for any other literal. */
function assigned({ properties }: ts.ObjectLiteralExpression): ts.Expression | undefined {
  const { factory } = ts;
  if (properties.length < 2 || !properties[0] || !ts.isSpreadAssignment(properties[0])) return undefined;
  const parts: (ts.Expression | ts.ObjectLiteralElementLike[])[] = [[]];
  for (const property of properties) {
    const last = parts.at(-1);
    if (ts.isSpreadAssignment(property)) parts.push(property.expression);
    else if (Array.isArray(last)) last.push(property);
    else parts.push([property]);
  }
  const operands = parts.map((part) => (Array.isArray(part) ? factory.createObjectLiteralExpression(part) : part));
  const assign = factory.createPropertyAccessExpression(factory.createIdentifier("Object"), "assign");
  return factory.createCallExpression(assign, undefined, operands);
}

/**
 * Node 20's V8 gives each result of `{ ...a, b }` a hidden class of its own, unless `a` has a `b`. All code that meets
 * such an object misses its inline caches, which costs a keystroke up to a third. The engine never has a user's text as
 * a key, so `Object.assign` means the same there.
 */
export const sharedShapes: Plugin = {
  name: "shared-shapes",
  setup(build) {
    const filter = /server[\\/]src[\\/](frontends|interpreter|spark|plan|size|rules|fixes|engine)[\\/].*\.ts$/;
    build.onLoad({ filter }, ({ path }) => {
      const text = readFileSync(path, "utf8");
      if (!/\{\s*\.\.\./.test(text)) return undefined;
      const visit = (node: ts.Node): ts.Node => {
        const visited = ts.visitEachChild(node, visit, undefined);
        return (ts.isObjectLiteralExpression(visited) && assigned(visited)) || visited;
      };
      const file = visit(ts.createSourceFile(path, text, ts.ScriptTarget.Latest)) as ts.SourceFile;
      return { contents: ts.createPrinter().printFile(file), loader: "ts" };
    });
  },
};

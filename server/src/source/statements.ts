import type { Language } from "./document";
import type { Line } from "./lines";

/**
 * Tells whether a line begins a statement, rather than going on inside brackets or a string: there, a leading `%`
 * or `!` is an operator or text, not a magic.
 */
export class StatementTracker {
  private depth = 0;
  private openQuote = "";
  private continued = false;
  private readonly tokens: RegExp;

  constructor(language: Language) {
    this.tokens = language === "python" ? /\\.|"""|'''|["'#()[\]{}]/g : /\\.|'.'|"""|\/\/|["()[\]{}]/g;
  }

  get atStatement(): boolean {
    return this.depth === 0 && this.openQuote === "" && !this.continued;
  }

  pass(line: Line): void {
    this.continued = line.text.endsWith("\\");
    for (const [token] of line.text.matchAll(this.tokens)) {
      if (this.openQuote) {
        if (token.startsWith(this.openQuote)) this.openQuote = "";
      } else if (token === "#" || token === "//") {
        this.continued = false;
        break;
      } else if (/^("""|'''|["'])$/.test(token)) this.openQuote = token;
      else if ("([{".includes(token)) this.depth++;
      else if (")]}".includes(token)) this.depth = Math.max(0, this.depth - 1);
    }
    if (this.openQuote.length === 1 && !this.continued) this.openQuote = "";
  }
}

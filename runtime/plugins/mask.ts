const SECRET =
  /pass(w|phrase|code|$)|pwd|secret|(?<!username)token|session|credential|authoriz|authenticat|cookie|(api|access|private|license)[-_]?key|^(key|pin|sign|signature|nonce|assertion)$/i;
const MASK = "***";

/** Hides secrets in what is logged of one exchange. What it has hidden once, it also hides where that is echoed. */
export class Masker {
  #names: string[];
  #seen = new Set<string>();

  /** `names` are further elements, attributes and headers to hide. */
  constructor(names: string[]) {
    this.#names = names.map((name) => name.toLowerCase());
  }

  #isSecret(qname: string): boolean {
    const local = qname.slice(qname.indexOf(":") + 1);
    return SECRET.test(local) || this.#names.includes(local.toLowerCase());
  }

  #hide(value: string): string {
    if (!value.trim()) return value;
    if (value.length > 5 && this.#seen.size < 64) this.#seen.add(value);
    return MASK;
  }

  /** A URL. */
  url(url: string): string {
    return url.replace(
      /([?&]([^=&]*)=)([^&]*)/g,
      (all, start, name, value) => this.#isSecret(name) ? start + this.#hide(value) : all,
    );
  }

  /** HTTP headers, a line each. */
  headers(headers: Headers): string {
    let lines = "";
    headers.forEach((value, name) => {
      lines += `${name}: ${
        this.#isSecret(name) ? this.#hide(value.replace(/^(Basic|Bearer) /, "")) : this.url(value)
      }\n`;
    });
    return lines;
  }

  /** XML, which may be malformed or cut off. */
  xml(xml: string): string {
    let hidden = 0;
    return xml.replace(
      /<!\[CDATA\[[^]*?(?:\]\]>|$)|<!--[^]*?(?:-->|$)|<(?:"[^"<]*"?|'[^'<]*'?|[^<>"'])*>?|[^<]+/g,
      (piece) => {
        const [, slash, name] = /^<(\/?)([^\s/>!?]+)/.exec(piece) ?? [];
        if (!name) {
          return hidden
            ? this.#hide(piece)
            : [...this.#seen].reduce((text, value) => text.replaceAll(value, MASK), piece);
        }
        if (slash && hidden) hidden--;
        const secret = hidden > 0 || this.#isSecret(name);
        if (secret && !slash && !piece.endsWith("/>")) hidden++;
        return piece.replace(/(\s([^\s=]+)\s*=\s*)("[^"]*"?|'[^']*'?)/g, (all, start, key: string, value: string) => {
          const harmless = /^xmlns|Type$|(^|:)(Id|URI|type|nil|mustUnderstand)$/.test(key);
          return !harmless && (secret || this.#isSecret(key)) ? `${start}"${this.#hide(value.slice(1, -1))}"` : all;
        });
      },
    );
  }
}

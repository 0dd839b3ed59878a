// Names for a WSDL that hold no credential and nothing of the machine.

/** Whether a location is on the network. */
export function isUrl(location: string): boolean {
  return /^https?:\/\//i.test(location);
}

/** Text with its percent escapes undone, where they are valid. */
export function unescapePath(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** What matches the user and password in a location. */
function userPatternFor(location: string): RegExp {
  // A mistyped scheme makes a URL a path.
  if (!isUrl(location)) return /(?<=\w\w:\/+)[^/]*:.*@/s;
  // A password may hold any character, and then makes the URL a wrong one.
  return URL.canParse(location) ? /(?<=\/\/)[^/?#]*@/ : /(?<=\/\/).*@/s;
}

/** A location as a message may show it: a URL loses its user, its password, and its parameters' values. */
export function withoutSecrets(location: string): string {
  return location.replace(userPatternFor(location), "").replace(
    isUrl(location) ? /[?;].*/s : /\?.*/s,
    (query) =>
      query.replace(
        /([?&;])([^=?&;#]*)=[^&;#]*/g,
        (all, start, key) => namesDocument(key) ? all : `${start}${key}=***`,
      ),
  );
}

/** Another program's message, with each URL in it as `withoutSecrets` gives it. */
export function withoutSecretsIn(message: string): string {
  return message.replace(/https?:\/\/[^\s)"']+/gi, withoutSecrets);
}

/** Whether a URL's parameter is one of those by which servers tell their documents apart. */
export function namesDocument(key: string): boolean {
  return /^((single)?wsdl|xsd|schema|import|document)$/i.test(key);
}

/** A name that any file system takes, from the steps of a path, without the endings that services have. */
export function safeName(steps: string[]): string {
  const name = steps.join("-").replace(/(\.(wsdl|xsd|xml|asmx|svc|php))+$/i, "").replace(/[^-.\p{L}\p{N}_]+/gu, "_");
  return name.slice(0, 80).replace(/^[-.]+|\.+$/g, "").replace(/^(con|prn|aux|nul|com\d|lpt\d)(?=\.|$)/i, "$&_") ||
    "service";
}

/** The steps of a URL: its host, and those of its path. */
export function stepsOf(url: string): string[] {
  return unescapePath(withoutSecrets(url).replace(/^\w+:\/\/|[?#;].*/gs, "")).split(/[/\\]/).filter(Boolean);
}

/** The name of a WSDL's or a schema's file. For a URL, that is the one which `pull` gives it. */
export function sourceName(wsdl: string, isWsdl = true): string {
  return isUrl(wsdl)
    ? `${safeName(stepsOf(wsdl).slice(1).slice(-1))}.${isWsdl ? "wsdl" : "xsd"}`
    : wsdl.replace(/^.*[/\\]/s, "");
}

/** Gives a header block SOAP's `mustUnderstand`, unless its value has done so. `soap` is the envelope's prefix. */
export function mandatory(block: string, soap: string): string {
  const attribute = ` ${soap}:mustUnderstand=`;
  const isGiven = block.slice(0, block.indexOf(">")).includes(attribute);
  return isGiven ? block : block.replace(/^<[^\s/>]+/, (start) => `${start}${attribute}"1"`);
}

const LEXICAL = "what is sent has the fixed value in another spelling, which is valid, but libxml2 compares the texts";

/** The instances of the W3C XML Schema test suite that fail, with the reason. One that passes must leave this list. */
export const XSTS_FAILURES = {
  "sun/ElemDecl/valueconstraint00501m2/Positive": LEXICAL,
  "sun/ElemDecl/valueconstraint00601m1/Positive": LEXICAL,
  "sun/ElemDecl/valueconstraint00601m5/Positive": LEXICAL,
  "ms/SimpleType/stE073v/stE073v.v": LEXICAL,
  "ms/SimpleType/stE079/stE079.v": LEXICAL,
  "ms/SimpleType/stE091/stE091.v": LEXICAL,
  "ms/SimpleType/stE092/stE092.v": LEXICAL,
  "ms/SimpleType/stE093/stE093.v": LEXICAL,
  "ms/SimpleType/stE094/stE094.v": LEXICAL,
  "ms/AttributeGroup/attgD003/attgD003.v": "one element has more attributes than the default of limits.attributes",
  "ms/Attribute/attP031/attP031.i": "it has an attribute that its schema prohibits, which is kept but is a departure",
  "ms/ComplexType/ctZ009_b/ctZ009_b.v": "a repeated group reads greedily, and leaves its last repetition too few items",
};

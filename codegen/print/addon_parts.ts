/** What an add-on's printer gives: the declarations that depend on the WSDL, and what those import. */
export interface AddonParts {
  /** Whole declarations of types. */
  types?: string[];
  /** Each exported value: its documentation and signature, and the code that follows the signature. */
  values: Array<{ declaration: string; definition: string }>;
  /** Functions of the runtime. The code calls each with a `$` before its name. */
  called?: string[];
  /** The names that the code takes from tables.ts. */
  tables?: string[];
  /** The names that the code takes from json_tables.ts, whose tables have all facets and their documentation. */
  jsonTables?: string[];
  /** A project's compiler need not check the code. */
  unchecked?: boolean;
  /** The code needs no formatter, which would take long over it. */
  formatted?: boolean;
}

import type { DocumentNode } from "graphql";

/**
 * The one home of what is known of a document: `compute` runs once for each. Servers keep the documents that they have
 * parsed, so later requests pay nothing.
 */
export function perDocument<Value extends object>(
  compute: (document: DocumentNode) => Value,
): (document: DocumentNode) => Value {
  const known = new WeakMap<DocumentNode, Value>();
  return (document) => {
    let value = known.get(document);
    if (value === undefined) known.set(document, (value = compute(document)));
    return value;
  };
}

import type { ASTNode, DocumentNode } from "graphql";

/**
 * The one home of what is known of a document, or of a part of one: `compute` runs once for each. Servers keep the
 * documents that they have parsed, so later requests pay nothing.
 */
export function perDocument<Value extends object, Node extends ASTNode = DocumentNode>(
  compute: (node: Node) => Value,
): (node: Node) => Value {
  const known = new WeakMap<Node, Value>();
  return (node) => {
    let value = known.get(node);
    if (value === undefined) known.set(node, (value = compute(node)));
    return value;
  };
}

import { type Dialect, relationKey, relationName } from "../engines/dialect.ts";
import type { Problem } from "../support/errors.ts";
import { type Node, ownedRelations } from "./manifest.ts";

/** Names that the engine cannot keep, and nodes that would land on one another. */
export function nameProblems(nodes: readonly Node[], dialect: Dialect): Problem[] {
  const owners = new Map<string, Node>();
  const unfit = (name: string, of: "schema" | "relation" | "column"): string | undefined => {
    const fault = dialect.nameFault(name, of);
    return fault && `"${name}" cannot be a name on ${dialect.type}: ${fault}`;
  };
  return nodes.flatMap((node) => {
    const faults = ownedRelations(node).flatMap((relation) => {
      const key = relationKey(relation);
      const twin = owners.get(key);
      owners.set(key, node);
      return [
        twin && `${relationName(relation)} is also where ${twin.place.file} lands`,
        unfit(relation.schema, "schema"),
        unfit(relation.name, "relation"),
      ];
    });
    const columnFaults = node.columns.map(({ name }) => unfit(name, "column"));
    return [...faults, ...columnFaults].flatMap((message) => (message ? [{ place: node.place, message }] : []));
  });
}

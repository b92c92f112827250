import { type Dialect, relationKey, relationName } from "../engines/dialect.ts";
import type { Problem } from "../support/errors.ts";
import { type DataTest, type Node, ownedRelations } from "./manifest.ts";

/** Names that the engine cannot keep, and nodes that would land on one another. */
export function nameProblems(nodes: readonly Node[], dialect: Dialect): Problem[] {
  const owners = new Map<string, Node>();
  return nodes.flatMap((node) => {
    const faults = ownedRelations(node).flatMap((relation) => {
      const key = relationKey(relation);
      const twin = owners.get(key);
      owners.set(key, node);
      return [
        twin && `${relationName(relation)} is also where ${twin.place.file} lands`,
        dialect.nameFault(relation.schema, "schema"),
        dialect.nameFault(relation.name, "relation"),
      ];
    });
    const columnFaults = node.columns.map(({ name }) => dialect.nameFault(name, "column"));
    return [...faults, ...columnFaults].flatMap((message) => (message ? [{ place: node.place, message }] : []));
  });
}

/** Numbers the tests whose names repeat. */
export function withUniqueIds(tests: readonly DataTest[]): DataTest[] {
  const taken = new Set<string>();
  return tests.map((test) => {
    let id = test.id;
    for (let n = 2; taken.has(id); n++) id = `${test.id}_${n}`;
    taken.add(id);
    return id === test.id ? test : { ...test, id };
  });
}

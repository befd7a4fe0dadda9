import { isEnumType, isInputObjectType, isInterfaceType, isObjectType, type GraphQLSchema } from "graphql";
import { ownTypes, type Field } from "../../rules/declarations.js";
import type { Problems } from "../../rules/problems.js";
import { directiveReader, type SchemaElement } from "../../rules/read-directives.js";
import { frameworkMetadata } from "../../rules/recorded-uses.js";

export type LossCheck = (transformed: GraphQLSchema, problems: Problems) => void;

interface Site {
  readonly element: SchemaElement;
  readonly coordinate: string;
  readonly kind: string;
  readonly parent: Site | undefined;
  /** Where its rules come from. A transform may keep one kind and drop the other. */
  readonly sources: readonly ("decorator" | "directive")[];
}

const CURE = `Keep the "extensions" and "astNode" of what you rebuild, as mapSchema() does.`;

/** Notes a schema's rules, and returns a check that reports those which `transformSchema` has lost since. */
export function watchTransform(schema: GraphQLSchema): LossCheck {
  const before = sitesOf(schema);
  for (const { element, coordinate } of before) frameworkMetadata.set(element, { untransformedCoordinate: coordinate });
  const known = new Set(before.map(({ coordinate }) => coordinate));
  const originOf = ({ element, coordinate }: Site): string | undefined =>
    frameworkMetadata.of(element).untransformedCoordinate ?? (known.has(coordinate) ? coordinate : undefined);

  function mayBeRenamed(from: Site, to: Site): boolean {
    const parent = to.parent && originOf(to.parent);
    return from.kind === to.kind && (parent === undefined || parent === from.parent?.coordinate);
  }

  return (transformed, problems) => {
    const after = sitesOf(transformed);
    const byOrigin = new Map(after.map((site) => [originOf(site), site]));
    const unknown = after.filter((site) => originOf(site) === undefined);
    for (const site of before.filter(({ sources }) => sources.length > 0)) {
      const lacksRules = ({ sources }: Site): boolean => site.sources.some((each) => !sources.includes(each));
      const kept = byOrigin.get(site.coordinate);
      if (kept !== undefined) {
        if (lacksRules(kept)) problems.add(site, `transformSchema drops its rule. ${CURE}`);
        continue;
      }
      // What was only removed needs no rule. But a removal beside an addition cannot be told from a renaming.
      const suspect = unknown.find((each) => mayBeRenamed(site, each) && lacksRules(each));
      if (suspect === undefined) continue;
      problems.add(
        site,
        `transformSchema may have renamed it without its rule, since it is gone and ${suspect.coordinate} is new. ` +
          `${CURE} If they are unrelated, add the new one outside transformSchema.`,
      );
    }
  };
}

function sitesOf(schema: GraphQLSchema): Site[] {
  const usesOn = directiveReader(schema);
  const sites: Site[] = [];
  function add(element: SchemaElement, coordinate: string, kind: string, parent?: Site): Site {
    const sources = usesOn(element)
      .filter(({ directive }) => directive === "permission")
      .map(({ source }) => (source === "decorator" ? "decorator" : "directive"));
    const site = { element, coordinate, kind, parent, sources };
    sites.push(site);
    return site;
  }
  for (const type of ownTypes(schema)) {
    if (isObjectType(type) || isInterfaceType(type)) {
      const parent = add(type, type.name, "type");
      for (const field of Object.values<Field>(type.getFields())) {
        const site = add(field, `${type.name}.${field.name}`, "field", parent);
        for (const each of field.args) add(each, `${site.coordinate}(${each.name}:)`, "argument", site);
      }
    } else if (isInputObjectType(type) || isEnumType(type)) {
      const kind = isEnumType(type) ? "enum" : "input";
      const parent = add(type, type.name, kind);
      const members = isEnumType(type) ? type.getValues() : Object.values(type.getFields());
      for (const each of members) add(each, `${type.name}.${each.name}`, `${kind} member`, parent);
    }
  }
  return sites;
}

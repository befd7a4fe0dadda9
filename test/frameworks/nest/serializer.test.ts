import { APP_INTERCEPTOR } from "@nestjs/core";
import { rowPolicy } from "graphql-granular-permissions/rows";
import { expect, it, onTestFinished, vi } from "vitest";
import { load, serve } from "./support.js";

const application = (decorator) => `
  import { ClassSerializerInterceptor } from "@nestjs/common";
  import { Exclude } from "class-transformer";
  export class Serializer extends ClassSerializerInterceptor {}
  @Permission({ policy: "ofLoaded" }) @ObjectType() class Author { @Field(() => Int) id: number; }
  @Permission({ policy: "ofNested" }) @ObjectType() class Tag { @Field(() => Int) id: number; }
  @Permission({ policy: "isLive" }) @Permission({ policy: "ofRow" }) @ObjectType() class Post {
    @Field(() => Int) id = 1;
    @Permission({ policy: "ofParent" }) @Permission({ policy: "ofCaller" }) @Field(() => Tag, nullable) tag: Tag;
    @Exclude() isDraft = true;
  }
  @Resolver(() => Post) class Posts {
    @Permission({ policy: "ofArguments" }) @Permission({ policy: "ofItem" }) ${decorator}
    @Query(() => [Post], nullable) posts() { return [new Post()]; }
    @ResolveField(() => Author, nullable) author() {}
  }
  export const resolvers = [Posts];`;

const yes = () => true;
const isLive = { object: ({ object }) => !object.isDraft };
const policies = {
  isLive,
  ofArguments: yes,
  ofCaller: { caller: yes },
  ofItem: { filter: yes },
  ofLoaded: { object: yes },
  ofNested: { object: yes },
  ofParent: yes,
  ofRow: rowPolicy(() => ({ id: 1 })),
};

// Nest keeps the types of every application in one list.
let applications = 0;

async function start({ decorator = "", isGlobal = false, changed = {}, ...options }) {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => undefined);
  onTestFinished(() => warn.mockRestore());
  const { resolvers, Serializer } = await load(
    application(decorator).replace(/\b(Author|Tag|Post)\b/g, `$1_${++applications}`),
  );
  const providers = [...resolvers, ...(isGlobal ? [{ provide: APP_INTERCEPTOR, useClass: Serializer }] : [])];
  const permissions = { policies: { ...policies, ...changed }, onDenied: () => undefined };
  const { ask } = await serve({ resolvers: providers }, { permissions, ...options });
  const warned = warn.mock.calls.flatMap(([text]) => /policies\["(\w+)"\]: .*"needs"/.exec(text)?.[1] ?? []);
  return { ask, warned: warned.sort() };
}

it.each([
  ["no serializer", {}, []],
  [
    "one on the method",
    { decorator: "@UseInterceptors(ClassSerializerInterceptor)" },
    ["isLive", "ofItem", "ofNested", "ofParent"],
  ],
  ["a global one", { isGlobal: true }, ["isLive", "ofItem", "ofNested", "ofParent"]],
  [
    "one that runs for field resolvers too",
    { isGlobal: true, fieldResolverEnhancers: ["interceptors"] },
    ["isLive", "ofItem", "ofLoaded", "ofNested", "ofParent"],
  ],
])("with %s, warns of the policies that read trimmed objects", async (_, options, names) => {
  expect((await start(options)).warned).toEqual(names);
});

it("with needs, does not warn, and serves no draft whose flag was excluded", async () => {
  const changed = { isLive: { ...isLive, needs: ["isDraft"] }, ofParent: { before: yes, needs: [] } };
  const { ask, warned } = await start({ isGlobal: true, changed });
  expect(warned).toEqual(["ofItem", "ofNested"]);
  const { data, errors } = await ask("{ posts { id } }", []);
  expect([JSON.stringify(data).includes("id"), errors]).toEqual([
    false,
    [expect.stringContaining("INTERNAL_SERVER_ERROR")],
  ]);
});

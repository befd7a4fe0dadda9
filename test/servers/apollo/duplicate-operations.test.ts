import { ApolloServer } from "@apollo/server";
import { permissionsPlugin } from "graphql-granular-permissions/apollo";
import { expect, onTestFinished, test, vi } from "vitest";
import { protect } from "../../support/schemas.js";

const sdl = `
  type Query { open: Int, secret: Int @permission(name: "a") }
  type Mutation { save: Saved }
  type Saved { id: Int, secret: Int @permission(name: "a") }
`;

test.each([
  [{ rejectOperations: "mutations" }, "secret"],
  [{ hideForbidden: true }, "id"],
] as const)("without validation, a mutation cannot pass under the name of a query: %j", async (options, field) => {
  const save = vi.fn(() => ({}));
  const schema = protect(sdl, { Mutation: { save } });
  const plugins = [permissionsPlugin(options)];
  const server = new ApolloServer({ schema, plugins, dangerouslyDisableValidation: true });
  onTestFinished(() => server.stop());
  const query = `query X { open } mutation X { save { ${field} } }`;
  const { body }: any = await server.executeOperation({ query, operationName: "X" });
  expect(body.singleResult.errors).toMatchObject([{ message: 'There can be only one operation named "X".' }]);
  expect(save).not.toHaveBeenCalled();
});

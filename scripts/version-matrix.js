// What `npm run check:peers` runs. In each row, `versions` replace the project's own packages, or Node.js, and `tests`
// are the paths given to Vitest. Change several packages in one row where you can, as each row costs an install.

const CORE = [
  "test/rules",
  "test/decorators",
  "test/protect",
  "test/enforce",
  "test/interop",
  "test/testing",
  "test/servers/yoga",
];
const STORES = ["test/catalog/contract", "test/catalog/own-table", "test/postgres/set-ups", "test/roles/store"];
const ROWS = ["test/rows/drizzle", "test/rows/row-policy"];

export const rows = [
  {
    name: "stores-oldest",
    versions: {
      "drizzle-orm": "0.38.0",
      postgres: "3.4",
      prisma: "6",
      "@prisma/client": "6",
      "@prisma/adapter-pg": "6",
      typeorm: "0.3.24",
    },
    tests: [
      ...STORES,
      ...ROWS,
      "test/rows/prisma",
      "test/rows/typeorm",
      "test/roles",
      "test/live-rules/store",
      "test/postgres/pgbouncer",
      "test/postgres/stuck-writers",
      "test/postgres/notifications",
    ],
  },
  {
    name: "stores-newest",
    versions: { "drizzle-orm": "1.0.0-rc.6" },
    tests: [...STORES, ...ROWS],
  },
  {
    // The plugin's totalCount makes invalid SQL on the newest candidate of Drizzle.
    name: "pothos-drizzle",
    versions: { "drizzle-orm": "1.0.0-rc.2", "@pothos/plugin-drizzle": "0.20" },
    tests: ["test/frameworks/pothos/drizzle"],
  },
  {
    name: "oldest",
    versions: { graphql: "16.8.0", "@apollo/server": "4" },
    tests: [...CORE, "test/servers/apollo"],
  },
  {
    name: "newest",
    versions: {
      node: "24",
      graphql: "17",
      "graphql-yoga": "6",
      "@graphql-hive/logger": "1",
      "@graphql-yoga/plugin-defer-stream": "4",
      "@graphql-yoga/plugin-response-cache": "4",
    },
    tests: [
      ...CORE,
      "test/model/model",
      "test/access/views",
      "test/access/access-of",
      "test/servers/apollo/plugin",
      "test/servers/apollo/telemetry",
    ],
  },
  {
    // The only version of graphql on which Apollo Server 5 runs @defer.
    name: "apollo-defer",
    versions: { graphql: "17.0.0-alpha.9" },
    tests: ["test/servers/apollo/plugin"],
  },
  {
    name: "nest-11",
    versions: {
      "@nestjs/graphql": "13",
      "@nestjs/apollo": "13",
      "@nestjs/mercurius": "13",
      "@nestjs/common": "11",
      "@nestjs/core": "11",
      "@nestjs/platform-express": "11",
      "@nestjs/platform-fastify": "11",
      "@nestjs/testing": "11",
      "@nestjs/passport": "11",
      "@nestjs/jwt": "11",
      "type-graphql": "2.0.0-rc.3",
    },
    tests: ["test/frameworks/nest", "test/frameworks/type-graphql"],
  },
  {
    name: "nest-10",
    versions: {
      "@nestjs/graphql": "12",
      "@nestjs/apollo": "12",
      "@nestjs/mercurius": "12",
      "@nestjs/common": "10",
      "@nestjs/core": "10",
      "@nestjs/platform-express": "10",
      "@nestjs/platform-fastify": "10",
      "@nestjs/testing": "10",
      "@nestjs/passport": "10",
      "@nestjs/jwt": "10",
      "@apollo/server": "4",
      "@mercuriusjs/federation": "3",
      mercurius: "14",
      fastify: "4",
      "type-graphql": "2.0.0-rc.2",
    },
    tests: ["test/frameworks/nest", "test/frameworks/type-graphql"],
  },
];

export default {
  dialect: "postgresql",
  schema: "./tables.js",
  out: "./migrations",
  driver: "pglite",
  dbCredentials: { url: "database" },
};

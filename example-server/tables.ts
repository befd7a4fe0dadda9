import { integer, pgTable, text } from "drizzle-orm/pg-core";

export const employees = pgTable("example_employees", {
  /** Also the subject of the employee's tokens. */
  id: text("id").primaryKey(),
  name: text("name").notNull(),
  team: text("team").notNull(),
  salary: integer("salary"),
});

export type Employee = typeof employees.$inferSelect;

/** The sets of sample data that have been loaded, so that none is loaded twice. */
export const seeds = pgTable("example_seeds", { name: text("name").primaryKey() });

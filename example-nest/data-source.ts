import { DataSource } from "typeorm";
import { Employee } from "./employee.js";

export const dataSource = new DataSource({
  type: "postgres",
  url: process.env.EXAMPLE_DATABASE_URL ?? "",
  entities: [Employee],
  // A real application uses migrations.
  synchronize: true,
});

/* eslint-disable @typescript-eslint/no-unsafe-class-instance-assignment -- Nest declares its options as a class */
import { NestFactory } from "@nestjs/core";
import { JwtService } from "@nestjs/jwt";
import { DataSource } from "typeorm";
import { SECRET } from "./authentication.js";
import { Employee } from "./employee.js";
import { startTemporaryDatabase } from "./temporary-database.js";

const STAFF = [
  { id: "accountant", title: "Accountant", team: "office", salary: 70_000 },
  { id: "engineer", title: "Engineer", team: "product", salary: 90_000 },
  { id: "hr-manager", title: "HR manager", team: "office", salary: 80_000 },
  { id: "tester", title: "Tester", team: "product", salary: 75_000 },
];

const CALLERS = [
  { sub: "engineer", team: "product", permissions: ["employee:read"] },
  {
    sub: "hr-manager",
    team: "office",
    permissions: ["employee:read", "employee:read-all", "salary:read", "salary:write"],
  },
];

process.env.EXAMPLE_DATABASE_URL ??= await startTemporaryDatabase();
// Only now, since the data source reads that variable.
const { AppModule } = await import("./app.module.js");

const app = await NestFactory.create(AppModule, { logger: ["error", "warn"] });
await app.get(DataSource).getRepository(Employee).save(STAFF);
await app.listen(process.env.PORT ?? 4001, "127.0.0.1");
const url = `${await app.getUrl()}/graphql`;

const body = JSON.stringify({ query: "{ employees(first: 2) { totalCount edges { node { title salary } } } }" });
for (const claims of CALLERS) {
  const token = new JwtService({ secret: SECRET }).sign(claims, { expiresIn: "1d" });
  console.log(
    `As ${claims.sub}:\ncurl ${url} -H 'content-type: application/json' -H 'authorization: Bearer ${token}' -d '${body}'\n`,
  );
}
console.log(`Ready at ${url}`);

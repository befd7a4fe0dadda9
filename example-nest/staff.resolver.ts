/* eslint-disable @typescript-eslint/no-unsafe-class-instance-assignment -- a model is only a shape */
import { BadRequestException } from "@nestjs/common";
import { Args, Context, ID, Info, Int, Mutation, Query, Resolver } from "@nestjs/graphql";
import { InjectRepository } from "@nestjs/typeorm";
import type { GraphQLResolveInfo } from "graphql";
import { Permission, Public } from "graphql-granular-permissions/nest";
import { allowedRows } from "graphql-granular-permissions/typeorm";
import { MoreThan, Repository } from "typeorm";
import { EmployeeConnection } from "./connection.js";
import { Employee } from "./employee.js";

@Resolver(() => Employee)
export class StaffResolver {
  constructor(@InjectRepository(Employee) private readonly staff: Repository<Employee>) {}

  @Public()
  @Query(() => Int)
  headcount(): Promise<number> {
    return this.staff.count();
  }

  @Permission({ name: "employee:read", description: "See the staff list" })
  @Query(() => EmployeeConnection, { nullable: true })
  async employees(
    @Args("first", { type: () => Int, defaultValue: 20 }) first: number,
    @Args("after", { type: () => String, nullable: true }) after: string | null | undefined,
    @Context() context: object,
    @Info() info: GraphQLResolveInfo,
  ): Promise<EmployeeConnection> {
    if (first < 0 || first > 100) throw new BadRequestException(`"first" must be from 0 to 100.`);
    // The rule on Employee becomes the WHERE clause, so pages are full and the total is the caller's own.
    const visible = await allowedRows<Employee>("Employee", context, info);
    const where = await allowedRows<Employee>("Employee", context, info, { and: after ? { id: MoreThan(after) } : {} });
    const rows = await this.staff.find({ where, order: { id: "ASC" }, take: first + 1 });
    const edges = rows.slice(0, first).map((node) => ({ cursor: node.id, node }));
    return {
      edges,
      pageInfo: {
        hasNextPage: rows.length > first,
        hasPreviousPage: false,
        startCursor: edges[0]?.cursor,
        endCursor: edges.at(-1)?.cursor,
      },
      totalCount: await this.staff.countBy(visible),
    };
  }

  @Permission("salary:write")
  @Mutation(() => Employee, { nullable: true })
  async setSalary(
    @Args("id", { type: () => ID }) id: string,
    @Args("salary", { type: () => Int }) salary: number,
    @Context() context: object,
    @Info() info: GraphQLResolveInfo,
  ): Promise<Employee | null> {
    // The guard checks an object only after the resolver has returned it, which is too late for a write.
    const where = await allowedRows<Employee>("Employee", context, info, { and: { id } });
    await this.staff.update(where, { salary });
    return this.staff.findOneBy(where);
  }
}

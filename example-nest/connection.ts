// A Relay connection. Its types need no rules: the rule on Employee covers each node.
import { Field, Int, ObjectType } from "@nestjs/graphql";
import { Public } from "graphql-granular-permissions/nest";
import { Employee } from "./employee.js";

@Public()
@ObjectType()
export class PageInfo {
  @Field()
  hasNextPage!: boolean;

  @Field()
  hasPreviousPage!: boolean;

  @Field(() => String, { nullable: true })
  startCursor!: string | undefined;

  @Field(() => String, { nullable: true })
  endCursor!: string | undefined;
}

@Public()
@ObjectType()
export class EmployeeEdge {
  @Field()
  cursor!: string;

  @Field(() => Employee, { nullable: true })
  node!: Employee;
}

@Public()
@ObjectType()
export class EmployeeConnection {
  @Field(() => [EmployeeEdge])
  edges!: EmployeeEdge[];

  @Field()
  pageInfo!: PageInfo;

  @Field(() => Int)
  totalCount!: number;
}

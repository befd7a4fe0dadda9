import { Field, ID, Int, ObjectType } from "@nestjs/graphql";
import { Permission } from "graphql-granular-permissions/nest";
import { Column, Entity, PrimaryColumn } from "typeorm";

@Permission({ name: "employee:read-all", orPolicy: "sameTeam", description: "See the staff of every team" })
@ObjectType()
@Entity()
export class Employee {
  @Field(() => ID)
  @PrimaryColumn()
  id!: string;

  @Field()
  @Column()
  title!: string;

  @Field()
  @Column()
  team!: string;

  @Permission({ name: "salary:read", orPolicy: "isSelf" })
  @Field(() => Int, { nullable: true })
  @Column()
  salary!: number;
}

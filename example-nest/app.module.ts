import { ApolloDriver, type ApolloDriverConfig } from "@nestjs/apollo";
import { Module } from "@nestjs/common";
import { GraphQLModule } from "@nestjs/graphql";
import { TypeOrmModule } from "@nestjs/typeorm";
import type { PolicyInput } from "graphql-granular-permissions";
import { protectDriver } from "graphql-granular-permissions/nest";
import { rowPolicy, type RowPolicyInput } from "graphql-granular-permissions/typeorm";
import { JwtAuthGuard, JwtStrategy, type Context } from "./authentication.js";
import { dataSource } from "./data-source.js";
import { Employee } from "./employee.js";
import { StaffResolver } from "./staff.resolver.js";

const policies = {
  sameTeam: rowPolicy(dataSource.getRepository(Employee), ({ context }: RowPolicyInput<Context>) => ({
    team: context.req.user?.team,
  })),
  isSelf: {
    before: ({ parent, context }: PolicyInput<Context, Employee>) => parent.id === context.req.user?.id,
    needs: ["id"],
  },
};

@Module({
  imports: [
    TypeOrmModule.forRootAsync({
      useFactory: () => dataSource.options,
      dataSourceFactory: () => dataSource.initialize(),
    }),
    TypeOrmModule.forFeature([Employee]),
    GraphQLModule.forRoot<ApolloDriverConfig>({
      driver: protectDriver(ApolloDriver),
      autoSchemaFile: true,
      permissions: {
        authenticate: JwtAuthGuard,
        authorities: ({ req }: Context) => req.user?.permissions,
        policies,
        fallbackRules: { "*": "deny" },
      },
    }),
  ],
  providers: [JwtStrategy, StaffResolver],
})
// eslint-disable-next-line @typescript-eslint/no-extraneous-class -- a Nest module is an empty class
export class AppModule {}

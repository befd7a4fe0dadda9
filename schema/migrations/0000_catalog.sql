CREATE TABLE "graphql_permission_usages" (
	"permission" text NOT NULL,
	"service" text NOT NULL,
	"description" text,
	"coordinates" text[] NOT NULL,
	CONSTRAINT "graphql_permission_usages_pk" PRIMARY KEY("permission","service")
);
--> statement-breakpoint
CREATE TABLE "graphql_permissions" (
	"name" text PRIMARY KEY NOT NULL,
	"description" text,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	"retired_at" timestamp with time zone
);
--> statement-breakpoint
ALTER TABLE "graphql_permission_usages" ADD CONSTRAINT "graphql_permission_usages_permission_fk" FOREIGN KEY ("permission") REFERENCES "public"."graphql_permissions"("name") ON DELETE cascade ON UPDATE no action;
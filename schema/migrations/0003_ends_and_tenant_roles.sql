CREATE TABLE "graphql_role_timed_assignments" (
	"subject" text NOT NULL,
	"tenant" text NOT NULL,
	"role" text NOT NULL,
	"until" timestamp with time zone NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	"history_id" bigint,
	"history_role" text,
	CONSTRAINT "graphql_role_timed_assignments_pk" PRIMARY KEY("subject","tenant","role"),
	CONSTRAINT "graphql_role_timed_assignments_subject_check" CHECK ("subject" <> '')
);
--> statement-breakpoint
CREATE TABLE "graphql_tenant_role_assignments" (
	"subject" text NOT NULL,
	"tenant" text NOT NULL,
	"role" text NOT NULL,
	"until" timestamp with time zone,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "graphql_tenant_role_assignments_pk" PRIMARY KEY("subject","tenant","role"),
	CONSTRAINT "graphql_tenant_role_assignments_subject_check" CHECK ("subject" <> '')
);
--> statement-breakpoint
CREATE TABLE "graphql_tenant_role_grants" (
	"tenant" text NOT NULL,
	"role" text NOT NULL,
	"permission" text NOT NULL,
	CONSTRAINT "graphql_tenant_role_grants_pk" PRIMARY KEY("tenant","role","permission")
);
--> statement-breakpoint
CREATE TABLE "graphql_tenant_role_inclusions" (
	"tenant" text NOT NULL,
	"role" text NOT NULL,
	"included_role" text NOT NULL,
	CONSTRAINT "graphql_tenant_role_inclusions_pk" PRIMARY KEY("tenant","role","included_role")
);
--> statement-breakpoint
CREATE TABLE "graphql_tenant_roles" (
	"tenant" text NOT NULL,
	"name" text NOT NULL,
	"description" text,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "graphql_tenant_roles_pk" PRIMARY KEY("tenant","name"),
	CONSTRAINT "graphql_tenant_roles_tenant_check" CHECK ("tenant" <> '')
);
--> statement-breakpoint
ALTER TABLE "graphql_role_timed_assignments" ADD CONSTRAINT "graphql_role_timed_assignments_role_fk" FOREIGN KEY ("role") REFERENCES "public"."graphql_roles"("name") ON DELETE cascade ON UPDATE cascade;--> statement-breakpoint
ALTER TABLE "graphql_tenant_role_assignments" ADD CONSTRAINT "graphql_tenant_role_assignments_role_fk" FOREIGN KEY ("tenant","role") REFERENCES "public"."graphql_tenant_roles"("tenant","name") ON DELETE cascade ON UPDATE cascade;--> statement-breakpoint
ALTER TABLE "graphql_tenant_role_grants" ADD CONSTRAINT "graphql_tenant_role_grants_role_fk" FOREIGN KEY ("tenant","role") REFERENCES "public"."graphql_tenant_roles"("tenant","name") ON DELETE cascade ON UPDATE cascade;--> statement-breakpoint
ALTER TABLE "graphql_tenant_role_inclusions" ADD CONSTRAINT "graphql_tenant_role_inclusions_role_fk" FOREIGN KEY ("tenant","role") REFERENCES "public"."graphql_tenant_roles"("tenant","name") ON DELETE cascade ON UPDATE cascade;--> statement-breakpoint
ALTER TABLE "graphql_tenant_role_inclusions" ADD CONSTRAINT "graphql_tenant_role_inclusions_included_role_fk" FOREIGN KEY ("included_role") REFERENCES "public"."graphql_roles"("name") ON DELETE cascade ON UPDATE cascade;--> statement-breakpoint
CREATE INDEX "graphql_role_timed_assignments_role_idx" ON "graphql_role_timed_assignments" USING btree ("role","subject","tenant");--> statement-breakpoint
CREATE INDEX "graphql_role_timed_assignments_tenant_idx" ON "graphql_role_timed_assignments" USING btree ("tenant","subject","role");--> statement-breakpoint
CREATE INDEX "graphql_tenant_role_assignments_role_idx" ON "graphql_tenant_role_assignments" USING btree ("role","subject","tenant");--> statement-breakpoint
CREATE INDEX "graphql_tenant_role_assignments_tenant_idx" ON "graphql_tenant_role_assignments" USING btree ("tenant","subject","role");--> statement-breakpoint
CREATE INDEX "graphql_tenant_role_inclusions_included_role_idx" ON "graphql_tenant_role_inclusions" USING btree ("included_role");
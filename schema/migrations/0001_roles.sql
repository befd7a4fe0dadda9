CREATE TABLE "graphql_role_assignments" (
	"subject" text NOT NULL,
	"tenant" text NOT NULL,
	"role" text NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "graphql_role_assignments_pk" PRIMARY KEY("subject","tenant","role"),
	CONSTRAINT "graphql_role_assignments_subject_check" CHECK ("subject" <> '')
);
--> statement-breakpoint
CREATE TABLE "graphql_role_grants" (
	"role" text NOT NULL,
	"permission" text NOT NULL,
	CONSTRAINT "graphql_role_grants_pk" PRIMARY KEY("role","permission")
);
--> statement-breakpoint
CREATE TABLE "graphql_role_history" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "graphql_role_history_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"at" timestamp with time zone DEFAULT now() NOT NULL,
	"actor" text,
	"action" text NOT NULL,
	"role" text NOT NULL,
	"permission" text,
	"included_role" text,
	"subject" text,
	"tenant" text,
	"details" jsonb
);
--> statement-breakpoint
CREATE TABLE "graphql_role_inclusions" (
	"role" text NOT NULL,
	"included_role" text NOT NULL,
	CONSTRAINT "graphql_role_inclusions_pk" PRIMARY KEY("role","included_role")
);
--> statement-breakpoint
CREATE TABLE "graphql_role_state" (
	"id" integer PRIMARY KEY NOT NULL,
	"roles_revision" text NOT NULL,
	CONSTRAINT "graphql_role_state_id_check" CHECK ("id" = 1)
);
--> statement-breakpoint
CREATE TABLE "graphql_roles" (
	"name" text PRIMARY KEY NOT NULL,
	"description" text,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
ALTER TABLE "graphql_role_assignments" ADD CONSTRAINT "graphql_role_assignments_role_fk" FOREIGN KEY ("role") REFERENCES "public"."graphql_roles"("name") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "graphql_role_grants" ADD CONSTRAINT "graphql_role_grants_role_fk" FOREIGN KEY ("role") REFERENCES "public"."graphql_roles"("name") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "graphql_role_inclusions" ADD CONSTRAINT "graphql_role_inclusions_role_fk" FOREIGN KEY ("role") REFERENCES "public"."graphql_roles"("name") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "graphql_role_inclusions" ADD CONSTRAINT "graphql_role_inclusions_included_role_fk" FOREIGN KEY ("included_role") REFERENCES "public"."graphql_roles"("name") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "graphql_role_assignments_role_idx" ON "graphql_role_assignments" USING btree ("role","subject","tenant");--> statement-breakpoint
CREATE INDEX "graphql_role_assignments_tenant_idx" ON "graphql_role_assignments" USING btree ("tenant","subject","role");--> statement-breakpoint
CREATE INDEX "graphql_role_history_role_idx" ON "graphql_role_history" USING btree ("role","id");--> statement-breakpoint
CREATE INDEX "graphql_role_history_subject_idx" ON "graphql_role_history" USING btree ("subject","id");--> statement-breakpoint
CREATE INDEX "graphql_role_history_tenant_idx" ON "graphql_role_history" USING btree ("tenant","id");
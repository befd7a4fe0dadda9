CREATE TABLE "example_employees" (
	"id" text PRIMARY KEY NOT NULL,
	"name" text NOT NULL,
	"team" text NOT NULL,
	"salary" integer
);
--> statement-breakpoint
CREATE TABLE "example_seeds" (
	"name" text PRIMARY KEY NOT NULL
);

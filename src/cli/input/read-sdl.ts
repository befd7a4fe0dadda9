import { buildASTSchema, GraphQLError, isTypeDefinitionNode, Kind, type DocumentNode } from "graphql";
import { schemaError } from "../finding.js";
import { failedSurvey, surveyOf, type Survey } from "../survey.js";
import { UnusableInput } from "../unusable-input.js";
import { mergeDefinitions } from "./merge-definitions.js";
import { parseFiles } from "./parse-files.js";
import { validateSdl } from "./validate-sdl.js";

/** Surveys the schema that some SDL files make together. `label` is how the user named them. */
export async function readSdl(paths: readonly string[], label: string): Promise<Survey> {
  const { definitions, lostRules } = mergeDefinitions(await parseFiles(paths));
  if (lostRules.length > 0) return failedSurvey(lostRules);
  const document: DocumentNode = { kind: Kind.DOCUMENT, definitions };
  if (!document.definitions.some(isTypeDefinitionNode)) throw new UnusableInput(`${label}: no type is defined.`);

  const { errors, warnings } = validateSdl(document);
  if (errors.length > 0) return failedSurvey(errors);
  try {
    return surveyOf(buildASTSchema(document, { assumeValidSDL: true }), { warnings });
  } catch (error) {
    if (error instanceof GraphQLError) return failedSurvey([schemaError(error)]);
    throw error;
  }
}

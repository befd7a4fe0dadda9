/**
 * The version of what copies of this package hand each other: the metadata on a schema, and the state of a request.
 * Raise it with any change to those that another copy would misread. The first two releases have none.
 */
export const SHARED_VERSION = 3;

export const OTHER_VERSION =
  `Two versions of graphql-granular-permissions that cannot work together are loaded. ` +
  `Run "npm ls graphql-granular-permissions", and install one version only.`;

import { requireProtectedDrivers } from "./require-protection.js";

export { Permission, Public } from "./decorators.js";
export { protectDriver } from "./protect-driver.js";

// An application whose rules are all patterns or SDL calls nothing here if it forgets protectDriver.
requireProtectedDrivers();

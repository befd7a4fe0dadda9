// As in index.d.ts: interface PermissionNames
// As in index.d.ts: type PermissionName
// As in index.d.ts: interface RuleObject<TName extends string = PermissionName>
type Rule<TName extends string = PermissionName> = TName | RuleObject<TName>;
type FrameworkDecorator = (target: object, member?: string | symbol, descriptorOrIndex?: PropertyDescriptor | number) => void;
// As in nest.d.ts: declare function Permission(...rule
// As in nest.d.ts: declare function Public(...none
export { Permission, Public };

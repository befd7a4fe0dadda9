interface PermissionNames {
}
type PermissionName = [
    keyof PermissionNames
] extends [
    never
] ? string : Extract<keyof PermissionNames, string>;
interface RuleObject<TName extends string = PermissionName> {
    readonly name?: TName;
    readonly anyOf?: readonly TName[];
    readonly authenticated?: boolean;
    readonly policy?: string;
    readonly orPolicy?: string;
    readonly override?: boolean;
    readonly description?: string;
}
type Rule<TName extends string = PermissionName> = TName | RuleObject<TName>;
type FrameworkDecorator = (target: object, member?: string | symbol, descriptorOrIndex?: PropertyDescriptor | number) => void;
declare function Permission(...rule: [
    rule: Rule
]): FrameworkDecorator;
declare function Public(...none: [
]): FrameworkDecorator;
export { Permission, Public };

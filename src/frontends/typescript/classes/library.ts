export type Library = Readonly<Record<string, unknown>>;

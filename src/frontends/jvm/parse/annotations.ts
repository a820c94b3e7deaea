/** The annotations that only inform a compiler or a reader. Any other may make a framework set a field or call a method. */
const INERT = new Set(
  `Override SuppressWarnings SuppressFBWarnings Deprecated SafeVarargs FunctionalInterface Serial Nullable NonNull Nonnull
  NotNull CheckForNull MonotonicNonNull GuardedBy VisibleForTesting Immutable ThreadSafe NotThreadSafe CanIgnoreReturnValue
  CheckReturnValue InternalApi InternalStableApi ApiMayChange DoNotInherit volatile transient tailrec inline noinline nowarn
  deprecated throws unchecked unused specialized SerialVersionUID targetName static threadUnsafe varargs`.split(/\s+/),
);

export function isInertAnnotation(name: string): boolean {
  return INERT.has(name);
}

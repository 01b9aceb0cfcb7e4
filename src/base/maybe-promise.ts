export type MaybePromise<T> = T | Promise<T>

/** Goes on with a value, and makes no promise unless it is one. A build has several such steps for each module. */
export function andThen<Value, Result>(
  value: MaybePromise<Value>,
  next: (value: Value) => MaybePromise<Result>,
): MaybePromise<Result> {
  return value instanceof Promise ? value.then(next) : next(value)
}

import type { Value } from '../../base/columns/schema.js';
import type { Column, NullOfColumn, TypeOfColumn } from './expression.js';
import type { Aliased } from './keys.js';
import type { JOIN_NAMES } from './steps.js';

// How each operation changes the type of a DataFrame's rows.

export type Name<R> = keyof R & string;
export type Flat<R> = { [K in keyof R]: R[K] } & {};
export type Resolved<T, R> =
  T extends TypeOfColumn<infer N, infer WithoutNull>
    ? Exclude<R[N & keyof R], WithoutNull extends true ? null : never>
    : T extends NullOfColumn<infer N>
      ? Extract<R[N & keyof R], null>
      : T;
export type Expressions<R> = Record<string, Column<Name<R>, unknown>>;
export type Computed<E, R> = {
  [K in keyof E]: E[K] extends Column<string, infer T> ? Resolved<T, R> : never;
};
export type With<R, Added> = Flat<Omit<R, keyof Added> & Added>;

export type Selection<R> =
  Name<R> | Column<Name<R>, TypeOfColumn<Name<R>>> | Aliased<string, Name<R>, unknown>;
type NameOf<S> = S extends string
  ? S
  : S extends { name: infer N extends string }
    ? N
    : S extends Column<infer N, unknown>
      ? N
      : never;
export type Selected<S, R> = Flat<{
  [Each in S as NameOf<Each>]: Each extends Aliased<string, string, infer T>
    ? Resolved<T, R>
    : R[NameOf<Each> & keyof R];
}>;

export type JoinName = keyof typeof JOIN_NAMES;
type Unmatched<R, Missing> = Missing extends true ? { [K in keyof R]: R[K] | null } : R;
export type Joined<
  L,
  R,
  K extends keyof L & keyof R,
  Given extends JoinName,
  How = (typeof JOIN_NAMES)[Given],
> = [How] extends ['semi' | 'anti']
  ? L
  : Flat<
      { [Key in K]: L[Key] | R[Key] } & Unmatched<Omit<L, K>, How extends 'right' | 'full' ? true : false> &
        Unmatched<Omit<R, K>, How extends 'left' | 'full' ? true : false>
    >;

type Cell<R, K> = K extends keyof R ? R[K] : null;
export type United<L, R> = Flat<{ [K in keyof L | keyof R]: Cell<L, K> | Cell<R, K> }>;

export type Unpivoted<R, Id extends keyof R, K extends keyof R, N extends string, V extends string> = Flat<
  Pick<R, Id> & Record<N, string> & Record<V, R[K]>
>;

export type Filled<R, K, V> = {
  [Key in keyof R]: Key extends K ? (V extends R[Key] ? NonNullable<R[Key]> : R[Key]) : R[Key];
};

type Label<V> = V extends Date ? string : `${V & (string | number | boolean | null)}`;
type IsUnion<T, All = T> = T extends unknown ? ([All] extends [T] ? false : true) : never;
export type Pivoted<A, V extends Value> =
  true extends IsUnion<keyof A>
    ? { [K in Name<A> as `${Label<V>}_${K}`]: A[K] | null }
    : Record<Label<V>, A[keyof A] | null>;

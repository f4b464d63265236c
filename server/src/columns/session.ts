/** The settings by which Spark analyses a query; undefined where not known. Finding one out can take work, so read it late. */
export interface Session {
  readonly caseSensitive: boolean | undefined;
  readonly ansi: boolean | undefined;
  /** Whether a column that both sides of a self-join hold is refused. */
  readonly refusesSelfJoins: boolean;
}

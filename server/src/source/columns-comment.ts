/** Each `sparkvet: columns id bigint` comment. Its group is the DDL, up to the end of the line or of the comment. */
export const COLUMNS_COMMENTS =
  /(?:#|\/\/|--|\/\*)[ \t]*sparkvet:[ \t]*columns\b[ \t:=]*((?:(?!\*\/|\s#\s)[^\r\n])*)/dgi;

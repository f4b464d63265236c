export const HELP = `Finds the mistakes that make Apache Spark jobs slow, costly or wrong.

Usage:
  sparkvet check [PATH...]            check files and folders (default: the current folder)
    --format text|concise|json|sarif|github|gitlab
    --statistics                      count the findings by rule, instead of listing them
    --select RULE,...                 only these rules or categories, or "all"; turns on opt-in rules
    --ignore RULE,...                 leave out these rules or categories
    --min-level error|warning|info    hide the findings below this level
    --since REF                       report only what is new since the merge base with this Git revision
    --upgrade-to VERSION|connect,...  also report what breaks on that move, such as to 4.0
    --fix                             apply safe fixes, which leave the job's results unchanged
    --unsafe-fixes                    with --fix or --diff: also those that can change results
    --diff                            print the fixes as a patch, and change nothing
    --fail-on error|warning|info|never  the level that gives exit code 1 (default: warning)
    --fail-on-unchecked               exit with 1 if something could not be read
    --stdin-filename PATH             check standard input as this file; --fix prints the fixed text
    --config FILE                     use this configuration instead of the nearest one
    --baseline FILE                   report only findings that are not in this file
    --no-baseline                     leave out the configuration's baseline
    --write-baseline FILE             accept all current findings
    --no-cache                        neither use nor store the results of earlier runs

  sparkvet rules [--format json]      list the rules
  sparkvet explain RULE               say why a rule exists, and when to ignore it
  sparkvet plan FILE                  show a file's plan, with its stages and shuffles
    --action NUMBER|NAME|all          one action or function (default: a short file whole, else its largest action)
    --line LINE                       the one that this line leads to; CELL:LINE in a notebook
    --list                            list the file's actions and functions
    --unfold                          show each step of calls and of runs of narrow steps
    --format text|json|mermaid
    --config FILE
  sparkvet columns FILE               show the columns of each frame in a file, with their types
    --line LINE                       only those made on this line; CELL:LINE in a notebook
    --format text|json
    --config FILE
  sparkvet tables unknown [PATH...]   list the sources whose size would settle most findings
    --format text|json
  sparkvet tables script [PATH...]    print a PySpark cell that measures them on your cluster
  sparkvet tables import SOURCE...    record table sizes from what that cell prints, DESCRIBE output, dbt's catalog.json,
                                      \`aws glue get-tables\`, or a Delta, Iceberg or Parquet folder
    --name NAME                       the name or path glob by which the code reads the table
    --config FILE                     the file to update (default: the nearest, or a new sparkvet.json)
    --dry-run                         print the entries, and change nothing
  sparkvet runs import LOG...         put a real run's time, skew and spill on the lines of this project
    --full-data                       a local run had all the data, so its sizes may quiet findings
    --keep                            keep a run that matches no code here
  sparkvet runs compare [OLD NEW]     what got slower or faster, by output and by line (default: the two newest)
  sparkvet runs remove NAME           delete a kept run
  sparkvet runs show [NAME]           print the report of a run again (default: the newest)
    --format text|json|html
  sparkvet cluster [FILE]             size a cluster from a run, or else from the file's table sizes
    --run NAME
    --deadline TIME                   such as 30m
    --price PRICE                     of one core for an hour
    --format text|json
  sparkvet lsp --stdio                run the language server
  sparkvet --version

Exit code: 0 nothing at or above --fail-on, 1 findings, 2 could not do what was asked.
`;

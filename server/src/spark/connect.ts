/** Which kind of session the code asks for, and where it reaches for the JVM behind it. */
import type { Invocation, Value } from "../interpreter/values";
import type { SessionStep } from "../plan/steps";
import { SERVERLESS } from "../source/deployments";
import { versionAtLeast } from "./data/environment";
import type { Driver } from "./driver";
import { addStep } from "./steps";
import type { Handle } from "./values";

const CLASSIC_SESSION = /^(sparkContext|_sc|_jvm|_jsc|_jconf|_jsparkSession)$/;
const CLASSIC_FRAME = /^(rdd|toJavaRDD|javaRDD|_jdf)$/;

export function noteSession(m: Driver, call: Pick<Invocation, "name" | "site">, type: SessionStep["type"]): void {
  if (!m.at.closure) addStep(m, "session", call, [], { type });
}

export function noteBuilderCall(m: Driver, call: Invocation): void {
  if (call.name === "master") noteSession(m, call, "classic");
  else if (call.name === "remote" || call.name === "serverless") noteSession(m, call, "connect");
}

export function noteSetting(m: Driver, call: Pick<Invocation, "name" | "site">, key: string, value?: string): void {
  const knowsModes = versionAtLeast(m.plan.environment.sparkVersion, "4.0") !== false;
  if (key === "spark.remote" && value === SERVERLESS) noteSession(m, call, "serverless");
  else if (key === "spark.remote" || (key === "spark.api.mode" && value === "connect" && knowsModes))
    noteSession(m, call, "connect");
}

/** Most programs never ask for Connect, and get no steps for these members. */
export function noteClassicMember(m: Driver, owner: Value, call: Invocation): void {
  const isClassic =
    owner.kind === "frame"
      ? !owner.step.rdd && CLASSIC_FRAME.test(call.name)
      : owner.kind === "column"
        ? call.name === "_jc"
        : owner.kind === "handle" &&
          (owner.of === "session" ? CLASSIC_SESSION.test(call.name) : isNotebooksContext(m, owner, call));
  if (isClassic) noteClassic(m, call);
}

/** The `sc` that a notebook finds ready. Any other context has been noted where it was made. */
function isNotebooksContext(m: Driver, owner: Handle, { site: { node } }: Invocation): boolean {
  const member = node.kind === "call" ? node.callee : node;
  const isNamed = member.kind === "member" && member.object.kind === "name" && member.object.name === "sc";
  return owner.of === "context" && isNamed && m.currentDocument.notebook && !m.at.scope.find("sc");
}

export function noteClassic(m: Driver, call: Pick<Invocation, "name" | "site">): void {
  const mayConnect =
    m.plan.environment.upgradeTo?.includes("connect") || m.plan.steps("session").some(({ type }) => type !== "classic");
  if (mayConnect && m.plan.steps("classic").at(-1)?.site !== call.site) addStep(m, "classic", call, [], {});
}

import {
  ErrorCodes,
  Message,
  type MessageStrategy,
  type MessageWriter,
  type ResponseMessage,
} from "vscode-languageserver";

/** Before `initialize` and after `shutdown`, the protocol wants requests refused, and notifications but `exit` dropped. */
export function lifecycle(writer: MessageWriter): MessageStrategy {
  let phase: "new" | "serving" | "shut down" = "new";
  const refusalOf = (method: string): { code: number; message: string } | undefined => {
    if (phase === "shut down") return { code: ErrorCodes.InvalidRequest, message: "The server has been shut down." };
    if (phase === "serving" || method === "initialize" || method === "shutdown") return undefined;
    return { code: ErrorCodes.ServerNotInitialized, message: "The server has not been initialized." };
  };
  return {
    handleMessage(message, next) {
      if (Message.isRequest(message)) {
        const error = refusalOf(message.method);
        const refusal: ResponseMessage = { jsonrpc: "2.0", id: message.id, error };
        if (error) return void writer.write(refusal);
        phase = message.method === "shutdown" ? "shut down" : "serving";
      } else if (Message.isNotification(message) && phase !== "serving" && message.method !== "exit") return;
      return next(message);
    },
  };
}

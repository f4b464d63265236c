/** Runs a page's example on the Connect client, whose session is a mock, so that it needs no server. */

const PRELUDE = `from unittest import mock
from pyspark.sql.connect.session import SparkSession as Client
spark = mock.Mock(range=lambda end: Client.range(mock.MagicMock(), end))`;

/** Leaves the folder of the client's packages in `extras`. */
export const CLIENT_PACKAGES = `import os, subprocess, sys
extras = os.path.join(sys.prefix, "connect")
if not os.path.isdir(extras):
    packages = ["grpcio", "grpcio-status", "googleapis-common-protos", "zstandard"]
    subprocess.run([sys.executable, "-m", "pip", "install", "--quiet", "--no-compile", "--target", extras, *packages], check=True)`;

/** The client gets a process and packages of its own, since importing it changes how the classic PySpark behaves. */
export const CONNECT_CLIENT = `${CLIENT_PACKAGES}

def run_on_client(code):
    done = subprocess.run([sys.executable, "-c", code], env={**os.environ, "PYTHONPATH": extras}, capture_output=True, text=True)
    print(done.stdout, end="")
    if done.returncode:
        raise RuntimeError(done.stderr[-500:])`;

/** The last call of the example is looked up and not made, since it would go to the server. */
export function onClient(code: string): string {
  const offline = code.replace(/^spark = .*$/m, PRELUDE).replace(/print\((.*)\(\)\)$/, "print(callable($1))");
  return `run_on_client(${JSON.stringify(offline)})`;
}

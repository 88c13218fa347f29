// A synchronous client of the slicer's `rewrite` example, since `eval` cannot wait for an answer.
import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const PROGRAM = path.resolve(ROOT, process.env['CARGO_TARGET_DIR'] ?? 'target', 'debug/examples/rewrite');
const NEWLINE = 10;

interface Connection {
  child: ChildProcess;
  requests: number;
  replies: number;
}

/** Its process starts with the first request, and ends with this one at the latest. */
export class Rewriter {
  private connection: Connection | undefined;
  /** Still set at the next request if one was cut short, as by a stack overflow, which leaves the pipes out of step. */
  private isAsking = false;
  private readonly buffer = Buffer.alloc(1 << 16);

  constructor() {
    if (!fs.existsSync(PROGRAM))
      throw new Error(`${PROGRAM} is missing. Run: cargo build --locked -p jstrace-slicer --example rewrite`);
  }

  /** Text that cannot be parsed comes back as it is, for the engine to report. */
  rewrite(kind: 'script' | 'module', source: string): string {
    return (this.ask({ kind, source }) as string | null) ?? source;
  }

  ask(request: object): unknown {
    const line = `${JSON.stringify(request)}\n`;
    if (this.isAsking) this.close();
    this.isAsking = true;
    const { requests, replies } = (this.connection ??= connect());
    fs.writeFileSync(requests, line);
    const chunks: Buffer[] = [];
    while (chunks.at(-1)?.at(-1) !== NEWLINE) {
      const length = fs.readSync(replies, this.buffer);
      if (length === 0) throw new Error(`The rewriter ended without answering ${line.slice(0, 200)}`);
      chunks.push(Buffer.from(this.buffer.subarray(0, length)));
    }
    this.isAsking = false;
    return JSON.parse(Buffer.concat(chunks).toString());
  }

  close(): void {
    if (!this.connection) return;
    const { child, requests, replies } = this.connection;
    this.connection = undefined;
    child.kill();
    fs.closeSync(requests);
    fs.closeSync(replies);
  }
}

function connect(): Connection {
  const [input, requests] = blockingPipe();
  const [replies, output] = blockingPipe();
  const child = spawn(PROGRAM, { stdio: [input, output, 'inherit'] });
  child.unref();
  fs.closeSync(input);
  fs.closeSync(output);
  return { child, requests, replies };
}

/** The pipes that Node makes for a child do not block, so this is a FIFO. */
function blockingPipe(): [reader: number, writer: number] {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'jstrace-rewriter-'));
  try {
    const fifo = path.join(folder, 'fifo');
    execFileSync('mkfifo', [fifo]);
    // Opening either end waits until the other is open.
    const both = fs.openSync(fifo, 'r+');
    const ends: [number, number] = [fs.openSync(fifo, 'r'), fs.openSync(fifo, 'w')];
    fs.closeSync(both);
    return ends;
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

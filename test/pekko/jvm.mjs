// One JVM, which compiles programs and runs them on Pekko. harness/Server.java is the other end.
import { spawn } from "node:child_process";
import path from "node:path";
import { createInterface } from "node:readline";
import { toolchain } from "./toolchain.mjs";

/**
 * @typedef {object} Event Something that happened in a run.
 * @property {"error" | "unhandled" | "dead-letter" | "unanswered" | "blocked" | "failed-future" | "logged" | "left-in-stash"} kind
 * @property {string} at The file's name and the line: of the throw, the send, the ask or the wait.
 * @property {string} text
 * @property {string} actor
 * @property {number[]} asks The asks whose reply addresses the message holds, numbered within the run.
 * @property {string[]} after What has happened before that a report may assume not to. compare.mjs has the list.
 * @property {string} [exception] Of an error.
 * @property {string} [sentAt] Of an error: where the message came from that was being handled.
 * @property {string} [holder] Of an unanswered ask: the actor that was last sent its reply address.
 * @property {string} [messageClass] Of a dead letter.
 * @property {boolean} [isScheduled] Of a dead letter: a timer has sent it.
 *
 * @typedef {{ seed: number, isCut: boolean, events: Event[], output: string }} Run
 */

const JAVAC_PACKAGES = "code comp file jvm main model parser processing tree util".split(" ");

export class Jvm {
  tools = toolchain();
  #waiting = [];
  #process;

  constructor() {
    const { java, harness, libraries, scala2, scala3 } = this.tools;
    const options = [
      // Short work is done sooner without the optimizing compiler, and only one thread runs at a time.
      ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xms512m", "-Xss4m", "-XX:-OmitStackTraceInFastThrow"],
      ["-Djdk.virtualThreadScheduler.parallelism=1", "-Dslf4j.internal.verbosity=ERROR"],
      ["-Duser.language=en", "-Duser.country=US", "-Duser.timezone=UTC"],
      [`-Doracle.scala2=${scala2}`, `-Doracle.scala3=${scala3}`, `-javaagent:${harness}`],
      // Lombok works on the insides of javac.
      JAVAC_PACKAGES.map((name) => `--add-opens=jdk.compiler/com.sun.tools.javac.${name}=ALL-UNNAMED`),
      ["-cp", [harness, libraries].join(path.delimiter)],
    ];
    this.#process = spawn(java, [...options.flat(), "oracle.Server"]);
    let complaints = "";
    this.#process.stderr.on("data", (text) => {
      complaints += text;
    });
    createInterface(this.#process.stdout).on("line", (line) => this.#waiting.shift()(JSON.parse(line)));
    this.#process.stdin.on("error", () => this.close());
    this.#process.on("close", (status) => {
      this.failure = `the JVM has exited with status ${status}\n${complaints}`;
      for (const settle of this.#waiting.splice(0)) settle({ failure: this.failure });
    });
  }

  async request(...words) {
    if (this.failure) throw new Error(this.failure);
    this.#process.stdin.write(`${words.join("\t")}\n`);
    const { value, failure } = await new Promise((settle) => this.#waiting.push(settle));
    if (failure !== undefined) throw new Error(failure);
    return value;
  }

  /** @returns {Promise<{ name: string, file: string }[]>} */
  mains(classes) {
    return this.request("mains", classes);
  }

  /** @returns {Promise<string>} What a main prints when it is run as it is. */
  print(classes, main) {
    return this.request("print", classes, main);
  }

  /**
   * Runs a main once for each seed. Unless `isStateless`, its classes are loaded anew each time.
   * @returns {Promise<Run[]>}
   */
  run(classes, main, { first = 0, count = 1, isStateless = false, mostSteps = 6000, args = [] } = {}) {
    return this.request("run", classes, main, first, count, !isStateless, mostSteps, ...args);
  }

  close() {
    this.#process.kill();
  }
}

let shared;

/** The JVM of the tests. It ends with their process. */
export function sharedJvm() {
  shared ??= new Jvm();
  return shared;
}

import { availableParallelism } from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { ProjectConfig } from "../../src/driver/config/project.js";
import { readFiles } from "../../src/driver/files.js";
import { perform } from "../../src/driver/parallel/queue.js";
import { WorkerPool } from "../../src/driver/parallel/workers.js";
import { planTasks } from "../../src/driver/tasks.js";
import { type LintOptions, lint, lintSources } from "../../src/index.js";
import { setMailbox } from "../../src/mailboxes/set.js";
import { cli, project } from "../harness/cli.js";
import { DEAD_LETTER, inProject } from "../harness/project.js";

const copies = (amount: number) =>
  Array.from({ length: amount }, (_, index) => ({ file: `${index}.scm`, text: DEAD_LETTER }));

async function queueOf(paths: string[]) {
  const { tasks } = await planTasks(readFiles(paths), new ProjectConfig({ maxStates: 5000 }));
  return { tasks, claims: new Int32Array(new SharedArrayBuffer(12)), maxMemory: undefined };
}

describe("threads", () => {
  test("workers alone make the reports that this thread makes", async () => {
    const queue = await queueOf(["fixtures/lambda"]);
    const workers = new WorkerPool(queue, undefined);
    onTestFinished(() => workers.terminate());
    workers.add();
    workers.add();
    for (const index of queue.tasks.keys())
      expect(JSON.stringify(await perform(queue, index))).toBe(JSON.stringify(await workers.reportOf(index)));
  });

  test("the command prints the same with any number of them", () => {
    const [one, three] = ["1", "3"].map((jobs) =>
      cli(".", ["fixtures/lambda", "--max-states", "5000", "--jobs", jobs]),
    );
    expect(three).toEqual(one);
    expect(one.stdout).toMatch(/\d\d systems analyzed/);
  });

  test("are started once the pace shows that they pay, and never for a plug-in", async () => {
    const add = vi.spyOn(WorkerPool.prototype, "add");
    let now = 0;
    vi.spyOn(performance, "now").mockImplementation(() => now);
    onTestFinished(() => vi.restoreAllMocks());
    const workersAdded = async (millisecondsEach: number, options: LintOptions = {}) => {
      add.mockClear();
      const onProgress = ({ states }) => {
        if (states === 0) now += millisecondsEach;
      };
      expect((await lintSources(copies(20), { ...options, onProgress })).systems).toHaveLength(20);
      return add.mock.calls.length;
    };
    expect([await workersAdded(50), await workersAdded(500, { jobs: 1 }), await workersAdded(0, { jobs: 3 })]).toEqual([
      0, 0, 2,
    ]);
    expect(await workersAdded(500, { jobs: 3, mailbox: setMailbox })).toBe(0);
    expect((await workersAdded(500)) > 0).toBe(availableParallelism() > 1);
  });

  test.each([
    ['throw new Error("out of the blue")', "internal fault in actor-lint: out of the blue"],
    ["process.exit(3)", "internal fault in actor-lint: its thread ended"],
  ])("one that dies by %s loses only the system that it had", async (death, reason) => {
    const folder = project({
      "a.scm": DEAD_LETTER,
      "dying.mjs": `import { workerData } from "node:worker_threads";
        workerData.queue.claims[workerData.slot] = Atomics.add(workerData.queue.claims, 0, 1); ${death};`,
    });
    const workers = new WorkerPool(
      await queueOf([path.join(folder, "a.scm")]),
      undefined,
      pathToFileURL(path.join(folder, "dying.mjs")),
    );
    workers.add();
    expect(await workers.reportOf(0)).toMatchObject({ systems: [], skipped: [{ reason }] });
  });
});

test("an internal fault in one system is reported as that, and the others go on", async () => {
  const onProgress = ({ system }) => {
    if (system === "1.scm") throw new TypeError("a fault");
  };
  const { systems, skipped } = await lintSources(copies(3), { onProgress });
  expect(systems.map(({ name }) => name)).toEqual(["0.scm", "2.scm"]);
  expect(skipped).toMatchObject([{ reason: "internal fault in actor-lint: a fault", location: { file: "1.scm" } }]);
});

describe("shards", () => {
  const FILES = {
    ".git/HEAD": "",
    ...Object.fromEntries(copies(30).map(({ file, text }) => [`src/${file}`, text])),
    "src/broken.scm": "(",
    "src/binary.scm": Buffer.alloc(99),
    "src/unused.scm": "1 ; actor-lint-ignore dead-letter",
    "src/flawed.scm": "1 ; actor-lint-ignore",
  };
  const shards = (paths: string[]) =>
    Promise.all([1, 2, 3].map((index) => lint(paths, { shard: { index, count: 3 } })));

  test("together report everything once", async () => {
    inProject(FILES);
    const [whole, parts] = [await lint(["."]), await shards(["."])];
    const sorted = (items: readonly unknown[]) => items.map((item) => JSON.stringify(item)).sort();
    for (const key of ["findings", "systems", "skipped"])
      expect(sorted(parts.flatMap((part) => part[key]))).toEqual(sorted(whole[key]));
    for (const { systems } of parts) expect(systems.length).toBeGreaterThan(4);
  });

  test("keep a system whatever else is linted, and from wherever", async () => {
    inProject(FILES);
    const names = async (...paths: string[]) =>
      (await shards(paths)).map(({ systems }) => systems.flatMap(({ name }) => /1\d\.scm/.exec(name)?.[0] ?? []));
    const before = await names(".");
    process.chdir("src");
    expect(await names("1?.scm")).toEqual(before);
  });

  test("each hear of a missing path, and have a category of their own", () => {
    const folder = project(FILES);
    const outcomes = [["1/2"], ["2/2", "--category", "web"]].map((args) => {
      const { status, stdout } = cli(folder, ["src", "gone", "--format", "sarif", "--shard", ...args]);
      return [status, JSON.parse(stdout).runs[0].automationDetails.id];
    });
    expect(outcomes).toEqual([
      [2, "actor-lint/shard-1-of-2/"],
      [2, "web/shard-2-of-2/"],
    ]);
  });

  test("must be among their count", async () => {
    expect(cli(".", ["--shard", "0/2"])).toMatchObject({ status: 2, stderr: expect.stringContaining("as in 2/4") });
    await expect(lint([], { shard: { index: 3, count: 2 } })).rejects.toThrow("shard cannot be");
  });
});

/// <reference lib="dom" />
/// <reference lib="dom.iterable" />
/** Runs in the browser, inlined in the report: it lets the reader step through each sequence diagram. */

const MAX_LETTERS = 12;
/** Of more mailboxes than this, the empty ones are left out. */
const MAX_BOXES = 8;

interface Box {
  letters: { readonly text: string; readonly sent: number }[];
  end?: "terminated" | "failed";
}

function mailboxesAfter(steps: readonly SVGElement[], position: number): Map<string, Box> {
  const boxes = new Map<string, Box>();
  for (const { dataset } of steps) if (dataset.receiver !== undefined) boxes.set(dataset.receiver, { letters: [] });
  for (const [index, { dataset }] of steps.slice(0, position).entries()) {
    const own = boxes.get(dataset.actor ?? "");
    const target = dataset.receiver === undefined ? undefined : boxes.get(dataset.receiver);
    if (target && !target.end && !dataset.lost) target.letters.push({ text: dataset.message ?? "", sent: index });
    if (!own) continue;
    if (dataset.sentAt && !dataset.duplicated)
      own.letters = own.letters.filter(({ sent }) => sent !== Number(dataset.sentAt));
    if (dataset.ends) own.end = dataset.kind === "stop" ? "terminated" : "failed";
  }
  return boxes;
}

function element(tag: string, text: string, className = ""): HTMLElement {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

function showBox(name: string, { letters, end }: Box): HTMLElement {
  const row = element("div", "");
  row.append(element("b", name), ...letters.slice(0, MAX_LETTERS).map(({ text }) => element("span", text, "letter")));
  const more = letters.length > MAX_LETTERS && `and ${letters.length - MAX_LETTERS} more`;
  row.append(element("span", [more, end].filter(Boolean).join(", ") || (letters.length === 0 ? "empty" : ""), "muted"));
  return row;
}

function animate(trace: HTMLElement): void {
  const part = <T extends HTMLElement>(selector: string): T => trace.querySelector(selector) as T;
  const steps = [...trace.querySelectorAll<SVGElement>(".step")];
  const buttons = [...trace.querySelectorAll("button")];
  const [slider, diagram, here] = [part<HTMLInputElement>("input"), part(".diagram"), part(".here > div")];
  const first = Number(trace.dataset.skipped);
  let position = steps.length;

  const go = (wanted: number): void => {
    position = Math.max(first, Math.min(steps.length, wanted));
    for (const [index, step] of steps.entries()) {
      step.classList.toggle("current", index === position - 1);
      step.classList.toggle("future", index >= position);
    }
    slider.value = String(position);
    const current = steps[position - 1];
    const told = current?.querySelector("text:last-child")?.textContent;
    part("output").textContent = `step ${position} of ${steps.length}${told ? `: ${told}` : ""}`;
    for (const [index, button] of buttons.entries()) button.disabled = position === (index < 2 ? first : steps.length);
    const boxes = [...mailboxesAfter(steps, position)];
    const shown = boxes.filter(([, { letters, end }]) => boxes.length <= MAX_BOXES || letters.length > 0 || end);
    const others = shown.length < boxes.length ? [element("div", `${boxes.length - shown.length} empty`, "muted")] : [];
    part(".mailboxes").replaceChildren(...shown.map(([name, box]) => showBox(name, box)), ...others);
    const line = document.getElementById(current?.dataset.line ?? "");
    here.textContent = line?.textContent ?? " ";
    here.dataset.line = line?.dataset.line ?? "";
    const left = Number(current?.dataset.x);
    if (left < diagram.scrollLeft || left > diagram.scrollLeft + diagram.clientWidth - 80)
      diagram.scrollLeft = left - diagram.clientWidth / 2;
    const top = Number(current?.querySelector(".row")?.getAttribute("y"));
    if (top < diagram.scrollTop || top > diagram.scrollTop + diagram.clientHeight - 70)
      diagram.scrollTop = top - diagram.clientHeight / 2;
  };

  const targets = (): Record<string, number | undefined> => ({
    first,
    back: position - 1,
    next: position + 1,
    last: steps.length,
  });
  const keys: Record<string, string | undefined> = {
    ArrowLeft: "back",
    ArrowRight: "next",
    Home: "first",
    End: "last",
  };
  for (const button of buttons)
    button.addEventListener("click", () => go(targets()[button.dataset.go ?? ""] ?? position));
  for (const [index, step] of steps.entries()) step.addEventListener("click", () => go(index + 1));
  slider.addEventListener("input", () => go(Number(slider.value)));
  trace.addEventListener("keydown", (event) => {
    const target = targets()[keys[event.key] ?? ""];
    if (target === undefined) return;
    event.preventDefault();
    go(target);
  });
  part(".controls").hidden = false;
  part(".here").hidden = false;
  go(position);
}

for (const trace of document.querySelectorAll<HTMLElement>(".trace")) animate(trace);

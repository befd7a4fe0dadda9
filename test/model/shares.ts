import { placements } from "./access.js";

/** The least percentage of all cases in which each thing must happen. A test of mostly idle cases proves little. */
const floors: Record<string, number> = {
  valid: 98,
  decision: 60,
  allow: 30,
  deny: 30,
  ...Object.fromEntries(placements.map((placement) => [`denied by ${placement}`, 0.5])),
  "denied by directive": 10,
  "denied by extend type": 2,
  "denied by extensions.directives": 5,
  "denied by withPermission": 1,
  "refused by policy": 5,
  "refused by orPolicy": 1,
  "refused before": 3,
  "refused after": 3,
  "refused caller": 2,
  "refused value": 1,
  "withheld by a caller policy": 0.1,
  "denied object": 0.5,
  "dropped object": 0.5,
  "object kept its position": 0.05,
  "store of live rules failed": 0.5,
  "denied when assigned": 3,
  "denied when wrapped": 3,
  "denied when protected again": 2,
  "denied when copied": 3,
  "filtered result": 1,
  "filtered argument": 0.2,
  "reported once": 0.5,
  "stand-in of null": 0.5,
  "stand-in of function": 1,
  "newly denied by a shadow rule": 1,
  "needed property missing": 0.1,
  "null bubbles": 10,
  fault: 2,
};

export class Shares {
  cases = 0;
  private readonly counts = new Map<string, number>();

  add(events: Iterable<string>) {
    this.cases++;
    for (const event of events) this.counts.set(event, (this.counts.get(event) ?? 0) + 1);
  }

  toJSON() {
    return { cases: this.cases, counts: [...this.counts] };
  }

  /** Adds the cases of another process. */
  merge({ cases, counts }: ReturnType<Shares["toJSON"]>) {
    this.cases += cases;
    for (const [event, count] of counts) this.counts.set(event, (this.counts.get(event) ?? 0) + count);
  }

  private percent(event: string) {
    return (100 * (this.counts.get(event) ?? 0)) / this.cases;
  }

  belowFloor() {
    return Object.keys(floors).filter((event) => !(this.percent(event) >= floors[event]!));
  }

  toString() {
    const lines = Object.entries(floors).map(
      ([event, floor]) => `${event.padEnd(32)} ${this.percent(event).toFixed(2).padStart(6)}%  (at least ${floor}%)`,
    );
    return [`Shares of ${this.cases.toLocaleString("en")} cases:`, ...lines].join("\n");
  }
}

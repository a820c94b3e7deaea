// Each model in Rebeca and in Promela. Both run a handler atomically and keep the sender in each message, so the two
// have the same states, but for the one in which SPIN has started nothing yet.

const range = (count) => Array.from({ length: count }, (_, index) => index);
const lines = (count, line) => range(count).map(line).join("\n  ");

/** Thinkers around a table. Each takes the lower-numbered of its two sticks first, so they never deadlock. */
export function philosophers(seats) {
  const sticksOf = (seat) => (seat + 1 < seats ? [seat, seat + 1] : [0, seat]);
  const rebeca = `reactiveclass Thinker(2) {
  knownrebecs { Stick low, high; }
  statevars { boolean hasLow; }
  Thinker() { self.wake(); }
  msgsrv wake() { low.lift(); }
  msgsrv lifted() { if (!hasLow) { hasLow = true; high.lift(); } else self.dine(); }
  msgsrv dine() { low.drop(); high.drop(); hasLow = false; self.wake(); }
}
reactiveclass Stick(4) {
  statevars { boolean held; Thinker queued; }
  msgsrv lift() { if (!held) { held = true; ((Thinker) sender).lifted(); } else queued = (Thinker) sender; }
  msgsrv drop() { if (queued != null) { queued.lifted(); queued = null; } else held = false; }
}
main {
  ${lines(seats, (n) => `Thinker t${n}(s${sticksOf(n).join(", s")}):(); Stick s${n}():();`)}
}`;
  const promela = `#define NOBODY 255
mtype = { wake, lifted, dine, lift, drop };
chan toThinker[${seats}] = [1] of { mtype, byte };
chan toStick[${seats}] = [3] of { mtype, byte };
proctype Thinker(byte id, low, high) {
  bool hasLow;
  do
  :: d_step { toThinker[id]?wake,_; toStick[low]!lift,id }
  :: d_step { toThinker[id]?lifted,_; if :: !hasLow -> hasLow = true; toStick[high]!lift,id :: else -> toThinker[id]!dine,NOBODY fi }
  :: d_step { toThinker[id]?dine,_; toStick[low]!drop,id; toStick[high]!drop,id; hasLow = false; toThinker[id]!wake,NOBODY }
  od
}
proctype Stick(byte id) {
  bool held; byte queued = NOBODY, sender;
  do
  :: d_step { toStick[id]?lift,sender; if :: !held -> held = true; toThinker[sender]!lifted,id :: else -> queued = sender fi; sender = 0 }
  :: d_step { toStick[id]?drop,_; if :: queued != NOBODY -> toThinker[queued]!lifted,id; queued = NOBODY :: else -> held = false fi }
  od
}
init { atomic {
  ${lines(seats, (n) => `toThinker[${n}]!wake,NOBODY; run Thinker(${n}, ${sticksOf(n).join(", ")}); run Stick(${n});`)}
} }`;
  return { name: `philosophers, ${seats} seats`, rebeca, promela };
}

/** Callers take turns at one desk, which folds who called into a number below `sums`: so many local states. */
export function checksum(callers, sums) {
  const rebeca = `reactiveclass Caller(2) {
  knownrebecs { Desk desk; }
  statevars { int id; }
  Caller(int given) { id = given; self.answer(); }
  msgsrv answer() { desk.call(id); }
}
reactiveclass Desk(${callers + 1}) {
  statevars { int sum; }
  msgsrv call(int id) { sum = (sum * 3 + id) % ${sums}; ((Caller) sender).answer(); }
}
main {
  Desk desk():();
  ${lines(callers, (n) => `Caller c${n}(desk):(${n});`)}
}`;
  const promela = `chan toCaller[${callers}] = [1] of { bit };
chan toDesk = [${callers}] of { byte };
proctype Caller(byte id) { do :: d_step { toCaller[id]?_; toDesk!id } od }
proctype Desk() {
  int sum; byte id;
  do :: d_step { toDesk?id; sum = (sum * 3 + id) % ${sums}; toCaller[id]!1; id = 0 } od
}
init { atomic {
  run Desk();
  ${lines(callers, (n) => `toCaller[${n}]!0; run Caller(${n});`)}
} }`;
  return { name: `checksum, ${sums.toLocaleString("en")} sums`, rebeca, promela };
}

/** Parcels go round a belt of stations. Each station stamps a parcel with its color, and then changes color. */
export function conveyor(stations, parcels) {
  const rebeca = `reactiveclass Station(${parcels + 1}) {
  knownrebecs { Station onward; }
  statevars { boolean color; }
  Station(boolean loaded) { if (loaded) onward.parcel(false); }
  msgsrv parcel(boolean stamp) { onward.parcel(color); color = color == stamp; }
}
main {
  ${lines(stations, (n) => `Station s${n}(s${(n + 1) % stations}):(${n < parcels});`)}
}`;
  const promela = `chan toStation[${stations}] = [${parcels}] of { bit };
proctype Station(byte id, onward) {
  bit color, stamp;
  do :: d_step { toStation[id]?stamp; toStation[onward]!color; color = (color == stamp); stamp = 0 } od
}
init { atomic {
  ${lines(stations, (n) => `${n < parcels ? `toStation[${(n + 1) % stations}]!0; ` : ""}run Station(${n}, ${(n + 1) % stations});`)}
} }`;
  return { name: `conveyor, ${stations} stations`, rebeca, promela };
}

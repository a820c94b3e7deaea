/** Rebeca models of any size. */
const lines = (amount, line) => Array.from({ length: amount }, (_, index) => `  ${line(index)}`).join("\n");

/** Every diner takes the fork with the lower number first, which rules out deadlock. */
export function diningPhilosophers(seats) {
  const forks = (seat) => (seat + 1 < seats ? `fork${seat}, fork${seat + 1}` : `fork0, fork${seat}`);
  return `reactiveclass Diner(2) {
  knownrebecs { Fork low, high; }
  statevars { boolean hasLow; }
  Diner() { self.sit(); }
  msgsrv sit() { low.ask(); }
  msgsrv yours() {
    if (hasLow) self.eat();
    else { hasLow = true; high.ask(); }
  }
  msgsrv eat() { hasLow = false; low.free(); high.free(); self.sit(); }
}

reactiveclass Fork(4) {
  statevars { boolean taken; Diner next; }
  msgsrv ask() {
    if (taken) next = (Diner) sender;
    else { taken = true; ((Diner) sender).yours(); }
  }
  msgsrv free() {
    if (next == null) taken = false;
    else { next.yours(); next = null; }
  }
}

main {
${lines(seats, (seat) => `Diner diner${seat}(${forks(seat)}):();`)}
${lines(seats, (seat) => `Fork fork${seat}():();`)}
}`;
}

/** Buyers order through a broker from one printer, which is to start on each order within 24 time units. */
export function ticketService(buyers) {
  return `reactiveclass Buyer(3) {
  knownrebecs { Broker broker; }
  Buyer() { self.wish(); }
  msgsrv wish() { broker.order(); }
  msgsrv ticket() { self.wish() after(30); }
}

reactiveclass Broker(${buyers + 1}) {
  knownrebecs { Printer printer; }
  msgsrv order() { printer.print((Buyer) sender) deadline(24); }
  msgsrv printed(Buyer buyer) { buyer.ticket(); }
}

reactiveclass Printer(${buyers + 1}) {
  msgsrv print(Buyer buyer) { delay(2); ((Broker) sender).printed(buyer); }
}

main {
  Broker broker(printer):();
  Printer printer():();
${lines(buyers, (buyer) => `Buyer buyer${buyer}(broker):();`)}
}`;
}

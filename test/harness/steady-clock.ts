// A search reads the clock after each fixed amount of work. With this one, `timeout` cuts it at the same place on any machine.
let now = 0;
performance.now = () => {
  now += 10;
  return now;
};

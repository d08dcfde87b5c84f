/** Round numbers for a logarithmic axis: as many of 1, 2, 3, 5 and 7 in each decade as there is room for. */
export function logTicks(start, end) {
  const decades = Math.log10(end / start);
  if (!(decades > 0 && decades < 600)) return [];
  const ticks = [];
  if (decades < 0.6) {
    const step = 10 ** Math.floor(Math.log10((end - start) / 1.5));
    for (let count = Math.ceil(start / step); count * step <= end && ticks.length < 20; count++) ticks.push(count * step);
    return ticks;
  }
  const digits = decades < 1.7 ? [1, 2, 3, 5, 7] : decades < 3.5 ? [1, 2, 5] : [1];
  for (let power = Math.floor(Math.log10(start)); 10 ** power <= end; power += Math.ceil(decades / 10)) {
    ticks.push(...digits.map((digit) => digit * 10 ** power));
  }
  return ticks.filter((tick) => tick >= start && tick <= end);
}

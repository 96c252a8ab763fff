const FIRST_EDGE = 0.4;

/** Nelder and Mead's simplex search, for about `evaluations` values of `cost`: `{ point, value }`. */
export function minimise(cost, start, evaluations) {
  let spent = 0;
  const vertex = (point) => {
    spent++;
    return { point, value: cost(point) };
  };
  const between = (from, to, share) => vertex(from.map((value, i) => value + share * (to[i] - value)));
  const sorted = (vertices) => vertices.sort((a, b) => a.value - b.value);
  let simplex = sorted([start, ...start.map((value, i) => start.with(i, value + FIRST_EDGE))].map(vertex));
  while (spent < evaluations) {
    const [kept, worst] = [simplex.slice(0, -1), simplex.at(-1)];
    const center = start.map((_, i) => kept.reduce((sum, { point }) => sum + point[i], 0) / kept.length);
    let next = between(center, worst.point, -1);
    if (next.value < kept[0].value) [next] = sorted([next, between(center, worst.point, -2)]);
    else if (next.value >= kept.at(-1).value) next = between(center, worst.point, 0.5);
    const shrunk = () => simplex.map(({ point }) => between(kept[0].point, point, 0.5));
    simplex = sorted(next.value < worst.value ? [...kept, next] : shrunk());
  }
  return simplex[0];
}

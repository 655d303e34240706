/** The Gauss–Legendre rule on [−1, 1], with the barycentric weights that interpolate at its nodes. */
export interface GaussRule {
  /** Rising. */
  readonly nodes: Float64Array;
  readonly weights: Float64Array;
  readonly barycentric: Float64Array;
}

const rules = new Map<number, GaussRule>();

function findRule(count: number): GaussRule {
  const nodes = new Float64Array(count);
  const weights = new Float64Array(count);
  const barycentric = new Float64Array(count);
  for (let index = 0; index < count; index++) {
    let x = -Math.cos((Math.PI * (index + 0.75)) / (count + 0.5));
    let slope = 1;
    for (let step = 0; step < 6; step++) {
      let previous = 1;
      let legendre = x;
      for (let n = 2; n <= count; n++) {
        const next = ((2 * n - 1) * x * legendre - (n - 1) * previous) / n;
        previous = legendre;
        legendre = next;
      }
      slope = (count * (x * legendre - previous)) / (x * x - 1);
      x -= legendre / slope;
    }
    nodes[index] = x;
    weights[index] = 2 / ((1 - x * x) * slope * slope);
    barycentric[index] = 1 / slope;
  }
  return { nodes, weights, barycentric };
}

/** The rule of `count` points. */
export function gaussRule(count: number): GaussRule {
  let rule = rules.get(count);
  if (!rule) rules.set(count, (rule = findRule(count)));
  return rule;
}

/** Fills `out` with the value at x of each node's Lagrange polynomial. */
export function lagrangeWeights(rule: GaussRule, x: number, out: Float64Array): void {
  const count = rule.nodes.length;
  let sum = 0;
  for (let index = 0; index < count; index++) {
    sum += out[index] = rule.barycentric[index] / (x - rule.nodes[index] || 1e-100);
  }
  for (let index = 0; index < count; index++) out[index] /= sum;
}

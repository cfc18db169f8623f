const LOG_ROOT_TWO_PI = Math.log(2 * Math.PI) / 2;

/** The standard normal distribution function, with full relative precision in the lower tail. */
export function normalCdf(x: number): number {
  const size = Math.abs(x);
  const density = Math.exp((-x * x) / 2 - LOG_ROOT_TWO_PI);
  if (size < 2) {
    let sum = 0;
    for (let term = x, n = 3; sum + term !== sum; term *= (x * x) / n, n += 2) sum += term;
    return 0.5 + density * sum;
  }
  // Laplace's continued fraction for the ratio of the density to the tail.
  let ratio = size;
  for (let n = 120; n > 0; n--) ratio = size + n / ratio;
  return x < 0 ? density / ratio : 1 - density / ratio;
}

/** Stirling's series, with small arguments shifted up to where it converges. */
function logGamma(x: number): number {
  if (x < 20) return logGamma(x + 1) - Math.log(x);
  const square = x * x;
  const series = (1 / 12 - (1 / 360 - (1 / 1260 - 1 / (1680 * square)) / square) / square) / x;
  return (x - 0.5) * Math.log(x) - x + LOG_ROOT_TWO_PI + series;
}

/** The continued fraction of the incomplete beta function, by Lentz's method. It is quick below the mean. */
function betaFraction(x: number, a: number, b: number): number {
  let [value, upper, lower] = [1, 1, 0];
  for (let n = 1; n < 10_000; n++) {
    const m = n >> 1;
    const term = (x * (n % 2 ? -(a + m) * (a + b + m) : m * (b - m))) / ((a + n - 1) * (a + n));
    lower = 1 / (1 + term * lower || 1e-300);
    upper = 1 + term / upper || 1e-300;
    value *= upper * lower;
    if (Math.abs(upper * lower - 1) < 1e-15) break;
  }
  return value;
}

/** The `p` quantile of the beta distribution with shapes `a` and `b`. */
export function betaQuantile(p: number, a: number, b: number): number {
  if (!(p > 0 && p < 1)) return p;
  if (p > 0.5) return 1 - betaQuantile(1 - p, b, a);
  const logBeta = logGamma(a) + logGamma(b) - logGamma(a + b);
  let [low, high] = [0, 1];
  for (let halvings = 0; halvings < 64; halvings++) {
    const x = (low + high) / 2;
    const front = Math.exp(a * Math.log(x) + b * Math.log1p(-x) - logBeta);
    const below =
      x < (a + 1) / (a + b + 2) ? front / (a * betaFraction(x, a, b)) : 1 - front / (b * betaFraction(1 - x, b, a));
    if (below < p) low = x;
    else high = x;
  }
  return (low + high) / 2;
}

package org.deepsam.simulation.experiment;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Erf;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.StationaryDistribution;
import org.deepsam.solver.model.MarkovChain;

/**
 * The exact mean and variance of a sum of linear arms that share their aggregate states.
 *
 * <p>It follows u = (each arm's s, p), where p marks the aggregate state. Agents expect the
 * switches Q, and the scenario makes the switches R, so ds = T·s·dt + S·(R − Q)ᵀ·p·dt + noise and
 * dp = Rᵀ·p·dt + noise.
 */
final class LinearMoments {
  /** Doubling starts from a step that is this share of the fastest mode's lifetime. */
  private static final double FIRST_STEP = 1e-5;

  /** Over some time, u becomes Φ·u plus noise, whose covariance depends on the state at first. */
  private record Step(Dense transition, List<Dense> noise) {}

  private record Stretch(boolean imposed, long roundings) {}

  private final List<Arm.Linear> arms;
  private final Shocks shocks;
  private final Horizon horizon;
  private final MarkovChain chain;
  private final boolean withVariance;

  /** The change in u with p. */
  private final Dense lift;

  /** Where p begins in u. */
  private final int first;

  private final Map<Stretch, Step> steps = new HashMap<>();
  private double[] mean;
  private Dense covariance;
  private double time;
  private int spell;

  private LinearMoments(List<Arm.Linear> arms, boolean withVariance) {
    this.arms = arms;
    this.withVariance = withVariance;
    shocks = arms.get(0).plan().shocks();
    horizon = arms.get(0).plan().horizon();
    chain = arms.get(0).response().chain();
    lift = stacked(arm -> arm.response().ofWeights()).above(Dense.identity(chain.size()));
    first = lift.rows() - chain.size();
    mean =
        Arrays.copyOf(
            stacked(arm -> Dense.column(arm.response().stateAt(arm.start().distribution())))
                .entries(),
            lift.rows());
    covariance = Dense.zeros(lift.rows(), lift.rows());
    draw(shocks.initialShares(chain));
  }

  /** By date and series. */
  static double[][] mean(Arm.Linear arm) {
    LinearMoments moments = new LinearMoments(List.of(arm), false);
    double[][] levels = new double[moments.horizon.steps() + 1][];
    for (int date = 0; date < levels.length; date++) {
      moments.reach(date);
      moments.strike(arm, date);
      levels[date] = arm.response().levels(Arrays.copyOf(moments.mean, moments.first));
      Vectors.scale(levels[date], arm.sign());
    }
    return levels;
  }

  /**
   * By quantile, date and series, those of normal distributions around the mean of the arms' sum.
   */
  static double[][][] quantiles(List<Arm.Linear> arms, double[][] mean, double[] quantiles) {
    List<Arm.Linear> noisy = arms.stream().filter(arm -> arm.plan().spreadsIfLinear()).toList();
    double[][] sd =
        noisy.isEmpty()
            ? new double[mean.length][mean[0].length]
            : new LinearMoments(noisy, true).deviations();
    return Arrays.stream(quantiles)
        .map(quantile -> Math.sqrt(2) * Erf.erfInv(2 * quantile - 1))
        .mapToObj(
            normal ->
                IntStream.range(0, mean.length)
                    .mapToObj(
                        date ->
                            Vectors.tabulate(
                                sd[date].length, e -> mean[date][e] + normal * sd[date][e]))
                    .toArray(double[][]::new))
        .toArray(double[][][]::new);
  }

  private double[][] deviations() {
    Dense slopes =
        stacked(arm -> arm.response().slopes().transpose().times(arm.sign())).transpose();
    double[][] sd = new double[horizon.steps() + 1][];
    for (int date = 0; date < sd.length; date++) {
      reach(date);
      Dense half = slopes.times(covariance.block(0, first, 0, first));
      sd[date] =
          Vectors.tabulate(
              slopes.rows(), e -> Math.sqrt(Math.max(0, Vectors.dot(half.row(e), slopes.row(e)))));
    }
    return sd;
  }

  private Dense stacked(Function<Arm.Linear, Dense> part) {
    return arms.stream().map(part).reduce(Dense::above).orElseThrow();
  }

  private void reach(int date) {
    double years = horizon.yearsAt(date);
    List<Shocks.Spell> imposed = shocks.imposed();
    while (spell < imposed.size() && imposed.get(spell).end() <= years + horizon.rounding()) {
      advanceTo(imposed.get(spell).end());
      spell++;
      draw(
          spell == imposed.size() && shocks.redrawn()
              ? StationaryDistribution.of(Shocks.confinedTo(chain, shocks.reachable())).shares()
              : Vectors.oneHot(
                  chain.size(),
                  spell < imposed.size() ? imposed.get(spell).state() : shocks.first()));
    }
    advanceTo(years);
  }

  /** Replaces a known state by one with these probabilities. */
  private void draw(double[] shares) {
    Vectors.addScaled(
        mean, 1, lift.times(Vectors.minus(shares, Arrays.copyOfRange(mean, first, mean.length))));
    if (withVariance) {
      Dense column = Dense.column(shares);
      covariance =
          covariance.plus(
              carried(lift, Dense.diagonal(shares).plus(-1, column.times(column.transpose()))));
    }
  }

  /** A surprise takes a shock from where it has decayed to since the last date to its new level. */
  private void strike(Arm.Linear arm, int date) {
    Economy economy = arm.response().economy();
    double[] parameters = arm.response().parameters();
    for (Impulse impulse : arm.plan().motions().impulses()) {
      if (date < impulse.levels().length) {
        int k = impulse.position(economy);
        double[] levels = impulse.cells(economy, parameters);
        double[] change = new double[economy.cellCount()];
        int cell = economy.unknowns().ownCells() + k;
        double speed = economy.diffusion().speeds(parameters)[k];
        double lead = date == 0 ? 0 : arm.plan().motions().lead(horizon);
        change[cell] =
            (levels[date]
                    - (date == 0
                        ? arm.start().distribution()[cell]
                        : levels[date - 1] * StrictMath.exp(-speed * horizon.step())))
                * StrictMath.exp(speed * lead);
        double[] moved = arm.response().moved(change);
        Vectors.addScaled(
            mean,
            1,
            Arrays.copyOf(
                lead == 0
                    ? moved
                    : arm.response().solution().motion().exponential(lead).times(moved),
                mean.length));
      }
    }
  }

  private void advanceTo(double end) {
    double years = end - time;
    if (years <= horizon.rounding()) {
      return;
    }
    Step step =
        steps.computeIfAbsent(
            new Stretch(spell < shocks.imposed().size(), Math.round(years / horizon.rounding())),
            stretch ->
                step(
                    Shocks.within(chain, stretch.imposed ? new int[0] : shocks.reachable()),
                    years));
    if (withVariance) {
      covariance = after(step, covariance, mean);
    }
    mean = step.transition.times(mean);
    time = end;
  }

  /** The covariance of u after a step, from its covariance and its mean before. */
  private Dense after(Step step, Dense before, double[] expected) {
    Dense sum = carried(step.transition, before);
    for (int z = 0; z < chain.size(); z++) {
      Vectors.addScaled(sum.entries(), expected[first + z], step.noise.get(z).entries());
    }
    return sum;
  }

  private Step step(MarkovChain actual, double years) {
    Dense motion = motion(actual);
    if (!withVariance) {
      return new Step(motion.exponential(years), List.of());
    }
    int doublings = Math.max(0, Math.getExponent(years * motion.norm() / FIRST_STEP) + 1);
    double brief = Math.scalb(years, -doublings);
    Dense brownian = brownian();
    Dense common = brownian.times(brownian.transpose());
    Step step =
        new Step(
            motion.exponential(brief),
            IntStream.range(0, chain.size())
                .mapToObj(z -> common.plus(switching(actual, z)).times(brief))
                .toList());
    for (int k = 0; k < doublings; k++) {
      Step half = step;
      Dense from = half.transition.transpose();
      step =
          new Step(
              half.transition.times(half.transition),
              IntStream.range(0, chain.size())
                  .mapToObj(z -> after(half, half.noise.get(z), from.row(first + z)))
                  .toList());
    }
    return step;
  }

  private Dense motion(MarkovChain actual) {
    Dense own = Dense.zeros(0, 0);
    for (Arm.Linear arm : arms) {
      Dense next = arm.response().solution().motion();
      own =
          own.beside(Dense.zeros(own.rows(), next.rows()))
              .above(Dense.zeros(next.rows(), own.rows()).beside(next));
    }
    Dense made = LinearResponse.generator(actual).transpose();
    Dense surprises = made.plus(-1, LinearResponse.generator(chain).transpose());
    return own.beside(stacked(arm -> arm.response().ofWeights().times(surprises)))
        .above(Dense.zeros(chain.size(), first).beside(made));
  }

  /** The yearly covariance of u from the switches out of one state. */
  private Dense switching(MarkovChain actual, int from) {
    int n = chain.size();
    return carried(
        lift.times(Dense.tabulate(n, n, (z, to) -> (z == to ? 1 : 0) - (z == from ? 1 : 0))),
        Dense.diagonal(Vectors.tabulate(n, to -> actual.rate(from, to))));
  }

  /** How u moves with each motion that is left to chance. Two arms share those of one name. */
  private Dense brownian() {
    List<String> names =
        arms.stream()
            .flatMap(
                arm ->
                    Arrays.stream(arm.plan().motions().random())
                        .mapToObj(k -> Motions.name(arm.response().economy(), k)))
            .distinct()
            .toList();
    // One column to spare, so that the matrix is never empty.
    int columns = names.size() + 1;
    return stacked(
            arm -> {
              Dense noise = arm.response().solution().noise();
              Map<Integer, Integer> own = new HashMap<>();
              Arrays.stream(arm.plan().motions().random())
                  .forEach(
                      k -> own.put(names.indexOf(Motions.name(arm.response().economy(), k)), k));
              return Dense.tabulate(
                  noise.rows(),
                  columns,
                  (row, c) -> own.containsKey(c) ? noise.get(row, own.get(c)) : 0);
            })
        .above(Dense.zeros(chain.size(), columns));
  }

  private static Dense carried(Dense map, Dense covariance) {
    return map.times(covariance).times(map.transpose());
  }
}

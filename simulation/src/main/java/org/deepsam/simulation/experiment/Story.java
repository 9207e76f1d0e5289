package org.deepsam.simulation.experiment;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import org.deepsam.solver.Seeds;
import org.deepsam.solver.Text;
import org.deepsam.solver.Vectors;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.model.MarkovChain;

/**
 * What happens to the economy in one scenario. It is sent to executors as JSON.
 *
 * @param imposed states, one for each of the first steps
 * @param first the state from which chance starts
 * @param chance the states that chance may switch into
 * @param feedback false to read the values at the starting distribution for ever
 * @param series entries of the observables and details
 */
public record Story(
    int[] imposed,
    int first,
    int[] chance,
    int steps,
    double step,
    int paths,
    boolean feedback,
    List<String> series,
    long seed) {
  /** The state at each date of one path. Its first switch is stratified over the paths. */
  int[] states(MarkovChain chain, int path) {
    SplittableRandom random = new SplittableRandom(Seeds.mix(seed, path));
    int[] states = Arrays.copyOf(imposed, steps + 1);
    int state = first;
    double switchAt =
        imposed.length * step + wait(chain, state, (path + random.nextDouble()) / paths);
    for (int date = imposed.length; date <= steps; date++) {
      while (date > imposed.length && switchAt < (date + 0.5) * step) {
        state = chain.destination(state, random.nextDouble());
        switchAt += wait(chain, state, random.nextDouble());
      }
      states[date] = state;
    }
    return states;
  }

  private static double wait(MarkovChain chain, int state, double uniform) {
    return chain.exitRate(state) == 0
        ? Double.POSITIVE_INFINITY
        : -StrictMath.log1p(-uniform) / chain.exitRate(state);
  }

  /** The economy's chain, with every switch into a state outside {@code allowed} removed. */
  public static MarkovChain within(Economy economy, int[] allowed) {
    int n = economy.stateCount();
    return new MarkovChain(
        economy.stateNames(),
        Vectors.tabulate(
            n * n,
            e ->
                Arrays.stream(allowed).anyMatch(z -> z == e % n)
                    ? economy.switchingRate(e / n, e % n)
                    : 0));
  }

  /** As {@link #within}, and no other state can hold the chain, so its long run is among these. */
  public static MarkovChain confinedTo(Economy economy, int[] allowed) {
    MarkovChain chain = within(economy, allowed);
    int n = chain.size();
    IntPredicate inside = state -> Arrays.stream(allowed).anyMatch(z -> z == state);
    return new MarkovChain(
        economy.stateNames(),
        Vectors.tabulate(
            n * n,
            e -> inside.test(e / n) ? chain.rate(e / n, e % n) : inside.test(e % n) ? 1 : 0));
  }

  /** Places a date, for messages. */
  String after(int date) {
    return "after " + Text.rounded(date * step, 4) + " years";
  }

  /** The same story, cut short. */
  public Story until(int date) {
    return new Story(
        imposed,
        first,
        chance,
        date,
        step,
        date <= imposed.length ? 1 : paths,
        feedback,
        series,
        seed);
  }
}

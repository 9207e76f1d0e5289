package org.deepsam.jobs.stages;

import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.deepsam.jobs.run.StageFolder;
import org.deepsam.surrogate.estimation.Estimate;

/**
 * Finds an estimate that was stored with no bound on its prewhitened errors. The bound may bind on
 * a parameter or a restriction though it binds on no target, and only estimating shows that. So
 * such an estimate is made once more, and is used from then on if its errors and its J test agree.
 */
final class UnboundedEstimates {
  /** Joins the fingerprint of a result that has prewhitened errors in it. */
  static final String BOUNDED = "at least one observation";

  private static final String CONFIRMED = "_confirmed";
  private static final double TOLERANCE = 1e-6;

  private UnboundedEstimates() {}

  static boolean holds(StageFolder folder, Supplier<Estimate> fresh) {
    if (folder.folder().read(CONFIRMED).isPresent()) {
      return true;
    }
    boolean agrees =
        folder.load(Estimate.class).filter(stored -> agree(stored, fresh.get())).isPresent();
    if (agrees) {
      folder.folder().write(CONFIRMED, new byte[0]);
    }
    return agrees;
  }

  private static boolean agree(Estimate stored, Estimate fresh) {
    double[] before = figures(stored);
    double[] after = figures(fresh);
    return before.length == after.length
        && IntStream.range(0, before.length)
            .allMatch(i -> Math.abs(before[i] - after[i]) <= TOLERANCE * Math.abs(after[i]));
  }

  private static double[] figures(Estimate estimate) {
    return Stream.concat(
            Stream.ofNullable(estimate.overidentification().statistic()),
            estimate.parameters().values().stream()
                .flatMap(
                    parameter ->
                        Stream.concat(
                            Stream.ofNullable(parameter.se()),
                            Stream.ofNullable(parameter.seBySource())
                                .flatMap(errors -> new TreeMap<>(errors).values().stream()))))
        .mapToDouble(Double::doubleValue)
        .toArray();
  }
}
